package acquire_test

import (
	"reflect"
	"testing"
	"time"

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

func TestAJoinedSampleHasTheFramesOfItsParts(t *testing.T) {
	joiner, err := acquire.NewJoiner(acquire.PairingOptions{
		Streams: []acquire.Stream{{Force: []int{0}}, {Displacement: []int{0}}},
	})
	if err != nil {
		t.Fatal(err)
	}
	var got []acquire.Frames
	emit := func(s acquire.Sample) { got = append(got, s.Frames) }
	for i := range 3 {
		at := time.UnixMilli(int64(10 * i))
		force := acquire.Sample{Time: at, Force: []float64{1}, Frames: acquire.Frames{Force: "sensor"}}
		joiner.Add(0, force, time.Time{}, emit)
		pose := acquire.Sample{
			Time: at.Add(time.Millisecond), Displacement: []float64{1}, Frames: acquire.Frames{Base: "base", Tool: "tip"},
		}
		joiner.Add(1, pose, time.Time{}, emit)
	}
	joiner.Flush(emit)
	want := acquire.Frames{Force: "sensor", Base: "base", Tool: "tip"}
	if len(got) != 2 || got[0] != want || got[1] != want {
		t.Errorf("got the frames %+v, want %+v twice", got, want)
	}
}
