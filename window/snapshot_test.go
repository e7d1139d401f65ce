package window_test

import (
	"testing"
	"time"

	"example.com/pliant/window"
)

func TestASnapshotStaysAsItWasWhileTheWindowMovesOn(t *testing.T) {
	w, err := window.New(window.Options{Axes: 1, Samples: 100})
	if err != nil {
		t.Fatal(err)
	}
	push := func(from, to int) {
		for i := from; i < to; i++ {
			if err := w.Push(time.Time{}, []float64{float64(i)}, []float64{float64(-i)}); err != nil {
				t.Fatal(err)
			}
		}
	}
	push(0, 250)
	snapshot := w.Snapshot(1000)
	push(250, 1000)

	x, b := snapshot.Matrices()
	if _, samples := x.Dims(); samples != 100 {
		t.Fatalf("the snapshot has %d samples, want 100", samples)
	}
	for j := range 100 {
		want := float64(150 + j)
		if x.At(0, j) != want || b.At(0, j) != -want {
			t.Fatalf("sample %d is (%v, %v), want (%v, %v)", j, x.At(0, j), b.At(0, j), want, -want)
		}
	}
}
