package publish_test

import (
	"context"
	"fmt"
	"log"
	"time"

	"example.com/pliant/acquire"
	"example.com/pliant/estimator"
	"example.com/pliant/publish"
	"example.com/pliant/window"
)

// spring is a source. Yours would read a sensor until ctx ends.
type spring struct{}

func (spring) Run(_ context.Context, emit func(acquire.Sample)) {
	for _, force := range []float64{0, 1, 2} {
		emit(acquire.Sample{Time: time.Now(), Force: []float64{force}, Displacement: []float64{0.002 * force}})
	}
}

// printer is a sink. Yours might hand the matrix to a controller.
type printer struct{}

func (printer) Publish(m *publish.Message) { fmt.Printf("%d %s %.3g\n", m.Seq, m.Status, m.Compliance) }

// This joins a source of one's own to a sink of one's own.
func Example() {
	var source acquire.Source = spring{}
	var sink publish.Sink = printer{}
	subject := publish.Subject{Rig: "bench", Axes: []string{"z"}, Units: publish.Units{Force: []string{"N"}, Displacement: []string{"m"}}}
	samples, _ := window.New(window.Options{Axes: 1, Samples: 1000}) // only bad options fail
	solver, _ := estimator.NewSolver(estimator.Options{NoiseFloor: 0.05})

	ctx, seq := context.Background(), uint64(0)
	source.Run(ctx, func(s acquire.Sample) {
		if err := samples.Push(s.Time, s.Force, s.Displacement); err != nil {
			log.Print(err) // the sample is skipped
			return
		}
		seq++
		if result, err := solver.Solve(ctx, samples.Summary()); err == nil { // else ctx has ended
			sink.Publish(publish.NewMessage(subject, seq, s.Time, result))
		}
	})
	// Output:
	// 1 unexcited [[0]]
	// 2 ok [[0.002]]
	// 3 ok [[0.002]]
}
