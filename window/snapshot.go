package window

import (
	"slices"

	"gonum.org/v1/gonum/mat"
)

// Snapshot is a run of samples as they stood in a window. It never changes, so
// another goroutine may read it while the window moves on.
type Snapshot struct {
	axes, length int
	// runs holds the values of consecutive blocks, newest first.
	runs [][]float64
}

// Snapshot returns at most so many of the newest samples. It copies none of them:
// the window leaves their storage to the snapshot instead of using it again.
func (w *Window) Snapshot(count int) Snapshot {
	snapshot := Snapshot{axes: w.options.Axes, length: max(0, min(count, w.length))}
	missing := snapshot.length
	share := func(source *block) {
		taken := min(missing, source.len())
		skipped := source.len() - taken
		snapshot.runs = append(snapshot.runs, source.values[2*source.axes*skipped:])
		source.shared = true
		missing -= taken
	}
	if missing > 0 {
		share(w.filling)
	}
	for source := w.queue.back; source != nil && missing > 0; source = source.older {
		share(source)
	}
	if missing > 0 {
		share(w.leaving.block)
	}
	return snapshot
}

// Matrices returns copies of the forces X and the displacements B, one sample a
// column and oldest first. Both are nil if there are no samples.
func (s Snapshot) Matrices() (x, b *mat.Dense) {
	if s.length == 0 {
		return nil, nil
	}
	x = mat.NewDense(s.axes, s.length, nil)
	b = mat.NewDense(s.axes, s.length, nil)
	column := 0
	for _, run := range slices.Backward(s.runs) {
		for sample := range slices.Chunk(run, 2*s.axes) {
			x.SetCol(column, sample[:s.axes])
			b.SetCol(column, sample[s.axes:])
			column++
		}
	}
	return x, b
}
