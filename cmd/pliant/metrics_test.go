//go:build linux

package main

import (
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/prometheus/client_golang/prometheus/testutil/promlint"
)

// runMeasuredDaemon has a rig with two samples and one rejection, and an idle rig
// whose two probes read one topic.
func runMeasuredDaemon(t *testing.T) (*running, *client) {
	t.Helper()
	address := startMosquitto(t)
	daemon := runDaemon(t, external+`rigs:
  - {name: bench, axes: [z], stale_after: 1h, probes: [{mqtt: {topic: lab/a}, format: text}]}
  - name: twice
    axes: [z]
    probes: [{mqtt: {topic: lab/b}, force: {}}, {mqtt: {topic: lab/b}, displacement: {}}]`, address)
	c := connect(t, address)
	c.send("lab/a", "1,2")
	c.awaitEstimate("pliant/bench/estimate", 1)
	c.send("lab/a", "nan,1", "2,4")
	c.awaitEstimate("pliant/bench/estimate", 2)
	return daemon, c
}

func TestTheMetricsCountWhatHappened(t *testing.T) {
	t.Parallel()
	daemon, _ := runMeasuredDaemon(t)
	eventually(t, "the last estimate to be timed", func() bool {
		return daemon.metric(`pliant_publish_latency_seconds_count{rig="bench"}`) == 2 &&
			daemon.metric(`pliant_estimate_latency_seconds_count{rig="bench"}`) == 2
	})
	for series, want := range map[string]float64{
		`pliant_samples_total{rig="bench"}`:                                     2,
		`pliant_rejected_total{cause="out_of_range",probe="lab/a",rig="bench"}`: 1,
		`pliant_merged_solves_total{rig="bench"}`:                               0,
		`pliant_published_total{rig="bench"}`:                                   2,
		`pliant_dropped_publishes_total{cause="backlog",rig="bench"}`:           0,
		`pliant_solve_duration_seconds_count{rig="bench"}`:                      2,
		`pliant_rank{rig="bench"}`:                                              1,
		`pliant_warning{code="few_samples",rig="bench"}`:                        1,
		`pliant_rig_state{rig="twice",state="waiting"}`:                         1,
		`pliant_probe_up{probe="lab/b 2",rig="twice"}`:                          1,
		`pliant_skipped_total{cause="outlier",rig="bench"}`:                     0,
		`pliant_usable{rig="bench"}`:                                            0,
		`pliant_broker_up`:                                                      1,
	} {
		if got := daemon.metric(series); got != want {
			t.Errorf("%s is %v, want %v", series, got, want)
		}
	}
}

func TestTheMetricSaysUsableOnlyWhileTheRigMeasures(t *testing.T) {
	t.Parallel()
	daemon, c := runMeasuredDaemon(t)
	c.send("lab/a", slices.Repeat([]string{"1,2", "2,4", "3,6"}, 5)...)
	eventually(t, "a usable estimate", func() bool { return daemon.metric(`pliant_usable{rig="bench"}`) == 1 })
	c.send("pliant/bench/command", "pause")
	eventually(t, "the pause to make it unusable", func() bool { return daemon.metric(`pliant_usable{rig="bench"}`) == 0 })
}

func TestTheMetricsFollowTheConventionsOfPrometheus(t *testing.T) {
	t.Parallel()
	daemon, _ := runMeasuredDaemon(t)
	_, page := daemon.get("/metrics")
	problems, err := promlint.New(strings.NewReader(page)).Lint()
	must(t, err)
	if len(problems) > 0 {
		t.Errorf("the metrics have problems: %v", problems)
	}
}

func TestTheManualListsEveryMetric(t *testing.T) {
	t.Parallel()
	daemon, _ := runMeasuredDaemon(t)
	_, page := daemon.get("/metrics")
	manual := readFile(t, "../../docs/operations.md")
	for line := range strings.Lines(page) {
		if !strings.HasPrefix(line, "# TYPE pliant_") {
			continue
		}
		if name := strings.Fields(line)[2]; !strings.Contains(manual, "`"+name+"`") {
			t.Errorf("the manual lacks %s", name)
		}
	}
}

func TestTheAPIServesWhatWasPublished(t *testing.T) {
	t.Parallel()
	daemon, c := runMeasuredDaemon(t)
	want := c.heard("pliant/bench/estimate")[1]
	if code, body := daemon.get("/api/rigs/bench/estimate"); code != http.StatusOK || strings.TrimSpace(body) != want {
		t.Errorf("got %d with %s, want %s", code, body, want)
	}
}

func TestTheAPIServesTheWindow(t *testing.T) {
	t.Parallel()
	daemon, _ := runMeasuredDaemon(t)
	const want = "seq,force_z,displacement_z\n1,1,2\n2,2,4\n"
	if _, body := daemon.get("/api/rigs/bench/window"); body != want {
		t.Errorf("the window is %q, want %q", body, want)
	}
}

func TestTheAPITellsAnEmptyRigFromAnUnknownOne(t *testing.T) {
	t.Parallel()
	daemon := runDaemon(t, "mqtt: off\n"+serialRig, "/dev/absent")
	for path, want := range map[string]int{
		"/api/rigs/bench/estimate": http.StatusServiceUnavailable,
		"/api/rigs/bench/window":   http.StatusServiceUnavailable,
		"/api/rigs/none/estimate":  http.StatusNotFound,
		"/none":                    http.StatusNotFound,
	} {
		if code, body := daemon.get(path); code != want {
			t.Errorf("%s gave %d, want %d: %s", path, code, want, body)
		}
	}
}
