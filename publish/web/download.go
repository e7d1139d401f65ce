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
	if !enter(w, s.downloads, "downloads") {
		return
	}
	defer func() { <-s.downloads }()
	latest := rig.Latest()
	force, displacement, seq, err := rig.Samples(r.Context(), math.MaxInt)
	if err != nil || force == nil || latest == nil {
		fail(w, http.StatusServiceUnavailable, "the window is empty, or the rig has stopped")
		return
	}
	w.Header().Set("Content-Type", "text/csv; charset=utf-8")
	w.Header().Set("Content-Disposition", mime.FormatMediaType("attachment", map[string]string{"filename": rig.Name() + "-window.csv"}))

	table, controller, row := csv.NewWriter(w), http.NewResponseController(w), header(latest.Subject)
	axes, samples := force.Dims()
	for j := 0; table.Write(row) == nil && j < samples; j++ {
		if j%1000 == 0 {
			_ = controller.SetWriteDeadline(time.Now().Add(writeTimeout))
		}
		row = append(row[:0], strconv.FormatUint(seq-uint64(samples-1-j), 10))
		for _, values := range []*mat.Dense{force, displacement} {
			for i := range axes {
				row = append(row, strconv.FormatFloat(values.At(i, j), 'g', -1, 64))
			}
		}
	}
	table.Flush()
}

func header(subject publish.Subject) []string {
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
