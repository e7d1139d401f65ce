package web

import (
	"context"
	"encoding/json"
	"fmt"
	"net/http"
	"slices"
	"time"

	"gonum.org/v1/gonum/mat"

	"example.com/pliant/publish"
)

const (
	maxStreams = 32
	// A view is sent every viewEvery, and every chartsEvery-th has the charts' data too.
	viewEvery, chartsEvery = 250 * time.Millisecond, 4
	// The fit is shown for the newest fitSamples, thinned to fitPoints.
	fitSamples, fitPoints = 2000, 250
	// writeTimeout is how long a client may leave what it is sent unread.
	writeTimeout = 10 * time.Second
)

// view is all that the dashboard shows. It is the dashboard's own, and may change.
type view struct {
	Rigs          []entry `json:"rigs"`
	BrokerProblem string  `json:"broker_problem"`
	// The rest is about one rig, if there is one by the name asked for.
	Status   *publish.Status  `json:"status"`
	Estimate *publish.Message `json:"estimate"`
	Measured []bool           `json:"measured"`
	Age      float64          `json:"age"`
	History  []point          `json:"history,omitzero"`
	Fit      []series         `json:"fit,omitzero"`
}

type entry struct {
	Name  string        `json:"name"`
	State publish.State `json:"state"`
	// Down is set if a probe is.
	Down bool `json:"down"`
	// Doubtful is set if anything keeps the matrix from being trusted whole.
	Doubtful bool `json:"doubtful"`
}

// series is the displacement along one axis.
type series struct {
	Measured  []float64 `json:"measured"`
	Predicted []float64 `json:"predicted"`
}

// serveEvents sends the present state at each tick. Nothing is queued, so a slow
// browser sees fewer views, and one that stops reading is dropped.
func (s *Site) serveEvents(w http.ResponseWriter, r *http.Request) {
	if !enter(w, s.streams, "open dashboards") {
		return
	}
	defer func() { <-s.streams }()
	w.Header().Set("Content-Type", "text/event-stream")
	controller := http.NewResponseController(w)
	_ = controller.SetReadDeadline(time.Time{})
	for ticks, count := time.Tick(viewEvery), 0; ; count++ {
		text, err := json.Marshal(s.look(r.Context(), r.URL.Query().Get("rig"), count%chartsEvery == 0))
		if err != nil {
			return
		}
		_ = controller.SetWriteDeadline(time.Now().Add(writeTimeout))
		if fmt.Fprintf(w, "data: %s\n\n", text); controller.Flush() != nil {
			return
		}
		select {
		case <-ticks:
		case <-r.Context().Done():
			return
		}
	}
}

// look describes the named rig or, given no name, the first.
func (s *Site) look(ctx context.Context, name string, withCharts bool) (v view) {
	v.Rigs = []entry{}
	if s.options.BrokerProblem != nil {
		v.BrokerProblem = s.options.BrokerProblem()
	}
	for i, rig := range s.options.Rigs() {
		status, m := rig.Status(), rig.Latest()
		v.Rigs = append(v.Rigs, entry{
			Name: status.Rig, State: status.State,
			Down:     slices.ContainsFunc(status.Probes, func(p publish.ProbeStatus) bool { return p.State == "down" }),
			Doubtful: m == nil || m.StatusCode != 0 || len(m.Warnings)+len(status.Warnings) > 0,
		})
		if status.Rig != name && (name != "" || i > 0) {
			continue
		}
		points, age := s.history.of(rig, m)
		if v.Status, v.Estimate, v.Age = &status, m, age.Seconds(); m != nil {
			v.Measured = m.Measured()
		}
		if withCharts {
			v.History, v.Fit = points, fit(ctx, rig, m)
		}
	}
	return v
}

// fit returns nil if the rig is too busy to say.
func fit(ctx context.Context, rig Rig, m *publish.Message) []series {
	ctx, cancel := context.WithTimeout(ctx, viewEvery)
	defer cancel()
	force, displacement, _, err := rig.Samples(ctx, fitSamples)
	if err != nil {
		return nil
	}
	all := []series{}
	for i := 0; m != nil && force != nil && i < min(len(m.Compliance), maxCharted); i++ {
		var s series
		_, samples := force.Dims()
		row := mat.NewVecDense(len(m.Compliance[i]), m.Compliance[i])
		for j := 0; j < samples; j += 1 + (samples-1)/fitPoints {
			predicted := mat.Dot(row, force.ColView(j))
			if m.Offset != nil {
				predicted += m.Offset[i]
			}
			s.Measured, s.Predicted = append(s.Measured, displacement.At(i, j)), append(s.Predicted, predicted)
		}
		all = append(all, s)
	}
	return all
}
