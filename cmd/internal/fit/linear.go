package fit

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.com/pliant/acquire"
	"example.com/pliant/cmd/internal/straight"
)

// maxOutlineValues bounds the memory of an outline, at 4 MiB.
const maxOutlineValues = 1 << 19

// findStraightStretch goes through the samples once, as the engine conditions
// them, and narrows the choice to the stretch that it finds.
func (c *choice) findStraightStretch(ctx context.Context, job Job) error {
	shape := outline{axes: len(job.Engine.Axes), blockSize: 1}
	options := job.Engine
	options.Select = func(s acquire.Sample) bool {
		if c.includes(s) {
			shape.add(s)
		}
		return false
	}
	if _, err := feed(ctx, options, job.Samples); err != nil {
		return err
	}
	stretch, err := straight.Find(shape.alongMainLoad(c.length))
	if err != nil {
		return fmt.Errorf("%s: --linear: %w; choose the part with --force-range, or --from and --to", options.Name, err)
	}
	stretch.First *= shape.blockSize
	stretch.Last = (stretch.Last+1)*shape.blockSize - 1
	c.stretch = &stretch
	c.progress = progress{}
	return nil
}

// outline is a test in bounded memory: the sums of blocks of consecutive samples.
// When there are too many, neighbours are joined.
type outline struct {
	axes, blockSize int
	samples         int
	// sums holds the forces and then the displacements of each block.
	sums []float64
}

func (o *outline) block(i int) []float64 { return o.sums[2*o.axes*i : 2*o.axes*(i+1)] }

func (o *outline) add(s acquire.Sample) {
	if o.samples%(2*o.blockSize) == 0 && len(o.sums) >= maxOutlineValues {
		o.joinNeighbours()
	}
	if o.samples%o.blockSize == 0 {
		o.sums = append(o.sums, make([]float64, 2*o.axes)...)
	}
	block := o.block(o.samples / o.blockSize)
	floats.Add(block[:o.axes], s.Force)
	floats.Add(block[o.axes:], s.Displacement)
	o.samples++
}

func (o *outline) joinNeighbours() {
	o.blockSize *= 2
	blocks := o.samples / o.blockSize
	for i := range blocks {
		copy(o.block(i), o.block(2*i))
		floats.Add(o.block(i), o.block(2*i+1))
	}
	o.sums = o.sums[:2*o.axes*blocks]
}

// alongMainLoad returns the force and the displacement of each whole block, along
// the direction in which the force went furthest from where it began.
func (o *outline) alongMainLoad(length func(axis int) float64) (force, displacement []float64) {
	blocks := o.samples / o.blockSize
	direction := make([]float64, o.axes)
	change := make([]float64, o.axes)
	furthest := math.Inf(-1)
	for i := range blocks {
		for axis := range change {
			change[axis] = (o.block(i)[axis] - o.block(0)[axis]) / length(axis)
		}
		if distance := floats.Norm(change, 2); distance > furthest {
			furthest = distance
			direction = slices.Clone(change)
		}
	}
	for i := range blocks {
		var f, d float64
		for axis, share := range direction {
			f += share * o.block(i)[axis] / length(axis)
			d += share * o.block(i)[o.axes+axis] * length(axis)
		}
		force = append(force, f)
		displacement = append(displacement, d)
	}
	return force, displacement
}
