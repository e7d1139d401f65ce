package acquire_test

import (
	"bytes"
	"context"
	"errors"
	"log/slog"
	"maps"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"example.com/pliant/acquire"
	"example.com/pliant/acquire/format"
	"example.com/pliant/acquire/stream"
)

// script is a transport that plays one list of frames each time it is opened,
// and then fails. A nil list fails to open. After the last it stays open.
type script struct{ sessions [][]string }

func (s *script) Receive(ctx context.Context, to acquire.Receiver) error {
	frames := s.sessions[0]
	s.sessions = s.sessions[1:]
	if frames == nil {
		return errors.New("no such device")
	}
	to.Opened()
	for _, frame := range frames {
		to.Frame(time.Now(), []byte(frame))
	}
	if len(s.sessions) == 0 {
		<-ctx.Done()
	}
	return errors.New("hung up")
}

// play runs a one-axis probe for a simulated minute.
func play(t *testing.T, sessions ...[]string) (samples []acquire.Sample, status acquire.ProbeStatus, log string) {
	synctest.Test(t, func(t *testing.T) {
		var logged bytes.Buffer
		probe, err := acquire.NewProbe(acquire.ProbeOptions{
			Transport: &script{sessions}, Format: format.Text{Fields: []string{"1", "2"}},
			ForceScale: []float64{-1000}, DisplacementScale: []float64{0.5},
			Advice: "check the baud", Logger: slog.New(slog.NewTextHandler(&logged, nil)),
		})
		if err != nil {
			t.Fatal(err)
		}
		ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
		defer cancel()
		probe.Run(ctx, func(s acquire.Sample) { samples = append(samples, s) })
		status, log = probe.Status(), logged.String()
	})
	return samples, status, log
}

func TestProbeScalesCountsAndReopens(t *testing.T) {
	samples, status, log := play(t, nil, nil, nil, []string{"hello", "1,2", "nan,2", "1e99,2"}, []string{"3,4"})
	var got []float64
	for _, s := range samples {
		got = slices.Concat(got, s.Force, s.Displacement)
	}
	if want := []float64{-1000, 1, -3000, 2}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
	want := map[acquire.Cause]uint64{acquire.Malformed: 1, acquire.OutOfRange: 2}
	if status.State != acquire.Closed || status.Accepted != 2 || !maps.Equal(status.Rejected, want) {
		t.Errorf("the status is %+v", status)
	}
	if strings.Count(log, "no such device") != 1 || strings.Count(log, "hung up") != 1 {
		t.Errorf("each outage should be logged once:\n%s", log)
	}
}

func TestGarbageIsLoggedSparinglyAndWithAdvice(t *testing.T) {
	_, status, log := play(t, slices.Repeat([]string{"\xf8\x80\x1e"}, 5000))
	isShort := strings.Count(log, "\n") <= 5
	if status.Rejected[acquire.Malformed] != 5000 || !isShort || strings.Count(log, "check the baud") != 1 {
		t.Errorf("the status is %+v and the log:\n%s", status, log)
	}
}

func TestAProbeEndsWhenItsReaderDoes(t *testing.T) {
	probe, err := acquire.NewProbe(acquire.ProbeOptions{
		Transport:  stream.Transport{Reader: strings.NewReader("1\n2\n3")},
		Format:     format.Text{Fields: []string{"1"}},
		ForceScale: []float64{1},
		Logger:     slog.New(slog.DiscardHandler),
	})
	if err != nil {
		t.Fatal(err)
	}
	ctx, cancel := context.WithTimeout(t.Context(), 30*time.Second)
	defer cancel()
	probe.Run(ctx, func(acquire.Sample) {})
	if ctx.Err() != nil {
		t.Error("Run went on after the end of the input")
	}
	if status := probe.Status(); status.Accepted != 3 || status.State != acquire.Closed {
		t.Errorf("got the status %+v, want 3 readings and a closed probe", status)
	}
}

func TestAnIncompleteProbeIsAnError(t *testing.T) {
	if _, err := acquire.NewProbe(acquire.ProbeOptions{Transport: &script{}}); err == nil {
		t.Error("a probe with no format was accepted")
	}
}

func TestAHealthyStartLogsNoWarning(t *testing.T) {
	_, _, log := play(t, []string{"HX711 demo, starting", "force,travel", "1,2"})
	if strings.Contains(log, "level=WARN") {
		t.Errorf("a banner was logged as a warning:\n%s", log)
	}
}

func TestDamageAfterTheFirstReadingIsAWarning(t *testing.T) {
	_, _, log := play(t, []string{"1,2", "1,x"})
	if !strings.Contains(log, `level=WARN msg="skipped input"`) {
		t.Errorf("the damaged line was not logged as a warning:\n%s", log)
	}
}
