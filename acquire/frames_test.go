package acquire_test

import (
	"reflect"
	"testing"

	"example.com/pliant/acquire"
)

func TestOnAxesKeepsTheWholeWrenchAndPose(t *testing.T) {
	whole := acquire.Sample{Force: []float64{1, 2, 3}, Displacement: []float64{4, 5, 6, 0.7, 0.8, 0.9}}
	want := acquire.Sample{
		Force:        []float64{3, 1},
		Displacement: []float64{6, 4},
		Wrench:       []float64{1, 2, 3, 0, 0, 0},
		Pose:         whole.Displacement,
	}
	if got := whole.OnAxes([]int{2, 0}); !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, want %+v", got, want)
	}
}
