package web

import (
	"encoding/csv"
	"math"
	"mime"
	"net/http"
	"strconv"
	"strings"
	"time"

	"gonum.org/v1/gonum/mat"

	"example.com/pliant/publish"
	"example.com/pliant/publish/internal/column"
)

// maxDownloads is small, because each holds a copy of a window.
const maxDownloads = 2

// serveWindow writes a table that pliant solve reads back.
func (s *Site) serveWindow(w http.ResponseWriter, r *http.Request, rig Rig) {
	if !takePlace(w, s.downloads, "downloads") {
		return
	}
	defer func() { <-s.downloads }()
	latest := rig.Latest()
	force, displacement, seq, err := rig.Samples(r.Context(), math.MaxInt)
	if err != nil || force == nil || latest == nil {
		fail(w, http.StatusServiceUnavailable, "the window is empty, or the rig has stopped")
		return
	}
	offerFile(w, rig.Name()+"-window.csv", csvType)
	table := csv.NewWriter(w)
	defer table.Flush()
	row := windowHeader(latest.Subject)
	_ = table.Write(row) // an error lasts, so the next write returns it
	controller := http.NewResponseController(w)
	axes, samples := force.Dims()
	for j := range samples {
		if j%1000 == 0 {
			_ = controller.SetWriteDeadline(time.Now().Add(writeTimeout))
		}
		row = append(row[:0], strconv.FormatUint(seq-uint64(samples-1-j), 10))
		for _, values := range []*mat.Dense{force, displacement} {
			for i := range axes {
				row = append(row, strconv.FormatFloat(values.At(i, j), 'g', -1, 64))
			}
		}
		if table.Write(row) != nil {
			return // the client has gone
		}
	}
}

const csvType = "text/csv; charset=utf-8"

// offerFile makes a browser save the response under a name.
func offerFile(w http.ResponseWriter, name, contentType string) {
	w.Header().Set("Content-Type", contentType)
	w.Header().Set("Content-Disposition", mime.FormatMediaType("attachment", map[string]string{"filename": name}))
}

func windowHeader(subject publish.Subject) []string {
	names := []string{"seq"}
	add := func(quantity string, units []string) {
		for i, axis := range subject.Axes {
			name := column.Name(quantity, axis)
			if i < len(units) && units[i] != "" {
				name += " (" + strings.ReplaceAll(units[i], "·", "") + ")"
			}
			names = append(names, name)
		}
	}
	add("force", subject.Units.Force)
	add("displacement", subject.Units.Displacement)
	return names
}
