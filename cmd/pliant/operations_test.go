//go:build linux

package main

import (
	"fmt"
	"net"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/prometheus/client_golang/prometheus/testutil/promlint"

	"example.com/pliant/publish"
)

func TestReloadTouchesOnlyWhatChanged(t *testing.T) {
	t.Parallel()
	address, port := freeAddress(t), plugIn(t)
	mosquitto(t, address)
	const (
		kept   = "\n  - {name: bench, axes: [z], probes: [{mqtt: {topic: lab/a}, format: text}]}"
		wired  = "\n  - {name: wired, axes: [z], window: {samples: %d}, probes: [{serial: {port: %s}}]}"
		remote = "\n  - {name: %s, axes: [z], probes: [{mqtt: {topic: lab/a}, format: text}]}"
		config = external + "rigs:" + wired + remote + kept
	)
	daemon, c := runDaemon(t, config, address, 10, port.port(), "old"), connect(t, address)
	feed := func(seqs map[string]uint64) {
		t.Helper()
		daemon.awaitReadiness("ok")
		port.send("1,2")
		c.send("lab/a", "1,2")
		for rig, seq := range seqs {
			if m := c.awaitEstimate("pliant/"+rig+"/estimate", seq); m.Samples != int(seq) {
				t.Errorf("the window of %s holds %d samples", rig, m.Samples)
			}
		}
	}
	feed(map[string]uint64{"bench": 1, "wired": 1, "old": 1})

	daemon.configure(t, config, address, -1, port.port(), "new")
	daemon.signal(syscall.SIGHUP).stderr.await(t, "rig.yaml:3: rigs[0].window.samples")
	feed(map[string]uint64{"bench": 2, "wired": 2, "old": 2})

	daemon.configure(t, config, "127.0.0.1:1", 20, port.port(), "new")
	daemon.signal(syscall.SIGHUP).stderr.await(t, "msg=reloaded")
	daemon.stderr.await(t, "the changes under mqtt and http take a restart")
	feed(map[string]uint64{"bench": 3, "wired": 1, "new": 1})
	c.awaitState("old", publish.Stopped)
	c.send("pliant/wired/command", "pause")
	c.awaitState("wired", publish.Paused)
	if _, page := daemon.get("/metrics"); strings.Contains(page, `rig="old"`) || len(c.heard("pliant/old/estimate")) != 2 {
		t.Error("the old rig lives on")
	}
}

func TestMetricsAndTheAPI(t *testing.T) {
	t.Parallel()
	address := freeAddress(t)
	mosquitto(t, address)
	daemon, c := runDaemon(t, external+`rigs:
  - {name: bench, axes: [z], probes: [{mqtt: {topic: lab/a}, format: text}]}
  - {name: twice, axes: [z], probes: [{mqtt: {topic: lab/b}, force: {}}, {mqtt: {topic: lab/b}, displacement: {}}]}`, address), connect(t, address)
	for path, want := range map[string]int{"/api/rigs/bench/estimate": 503, "/api/rigs/bench/window": 503, "/api/rigs/none/estimate": 404, "/none": 404} {
		if code, body := daemon.get(path); code != want {
			t.Errorf("%s gave %d: %s", path, code, body)
		}
	}
	c.send("lab/a", "1,2", "nan,1", "2,4")
	c.awaitEstimate("pliant/bench/estimate", 2)
	eventually(t, "the sending to be timed", func() bool { return daemon.metric(`pliant_publish_latency_seconds_count{rig="bench"}`) == 2 })
	for series, want := range map[string]float64{
		`pliant_samples_total{rig="bench"}`:                                     2,
		`pliant_rejected_total{cause="out_of_range",probe="lab/a",rig="bench"}`: 1,
		`pliant_merged_solves_total{rig="bench"}`:                               0,
		`pliant_published_total{rig="bench"}`:                                   2,
		`pliant_dropped_publishes_total{cause="backlog",rig="bench"}`:           0,
		`pliant_solve_duration_seconds_count{rig="bench"}`:                      2,
		`pliant_estimate_latency_seconds_count{rig="bench"}`:                    2,
		`pliant_rank{rig="bench"}`:                                              1,
		`pliant_warning{code="few_samples",rig="bench"}`:                        1,
		`pliant_rig_state{rig="twice",state="waiting"}`:                         1,
		`pliant_probe_up{probe="lab/b 2",rig="twice"}`:                          1,
		`pliant_broker_up`: 1,
	} {
		if got := daemon.metric(series); got != want {
			t.Errorf("%s is %v, want %v", series, got, want)
		}
	}
	_, page := daemon.get("/metrics")
	if problems, err := promlint.New(strings.NewReader(page)).Lint(); err != nil || len(problems) > 0 {
		t.Errorf("the metrics have problems: %v, %v", problems, err)
	}
	manual := readFile(t, "../../docs/operations.md")
	for line := range strings.Lines(page) {
		if words := strings.Fields(line); strings.HasPrefix(line, "# TYPE pliant_") && !strings.Contains(manual, "`"+words[2]+"`") {
			t.Errorf("the manual lacks %s", words[2])
		}
	}

	if code, body := daemon.get("/api/rigs/bench/estimate"); code != http.StatusOK || strings.TrimSpace(body) != c.heard("pliant/bench/estimate")[1] {
		t.Errorf("the estimate is %d: %s", code, body)
	}
	if _, body := daemon.get("/api/rigs/bench/window"); body != "seq,force_z,displacement_z\n1,1,2\n2,2,4\n" {
		t.Errorf("the window is %q", body)
	}
}

func TestSystemdIsToldAndLogsCanBeJSON(t *testing.T) {
	t.Parallel()
	socket := filepath.Join(t.TempDir(), "notify")
	systemd, err := net.ListenPacket("unixgram", socket)
	must(t, err)
	defer systemd.Close() //nolint:errcheck // it is only read
	must(t, systemd.SetDeadline(time.Now().Add(patience)))
	command := exec.Command(binary, "run", "--log-format", "json", "-c", writeFile(t, "rig.yaml", fmt.Sprintf("mqtt: off\nhttp: off\n"+serialRig, "/dev/absent")))
	command.Env = append(command.Environ(), "NOTIFY_SOCKET="+socket, "WATCHDOG_USEC=400000")
	daemon := start(t, command)

	var heard []string
	for buffer := make([]byte, 100); !slices.Contains(heard, "STOPPING=1"); {
		n, _, err := systemd.ReadFrom(buffer)
		must(t, err)
		if heard = append(heard, string(buffer[:n])); len(heard) == 3 { // an absent port is no reason for a restart
			daemon.signal(syscall.SIGTERM)
		}
	}
	if got := strings.Join(slices.Compact(heard), " "); got != "READY=1 WATCHDOG=1 STOPPING=1" {
		t.Errorf("systemd heard %s", got)
	}
	entries := decodeLines[map[string]any](t, daemon.exits(0).stderr.String())
	if first := entries[0]; first["level"] != "WARN" || first["rig"] != "bench" || first["probe"] != "/dev/absent" {
		t.Errorf("the log begins with %v", first)
	}
}

func TestAPipelineGetsEveryEstimateAndEndsWithItsInput(t *testing.T) {
	t.Parallel()
	command := exec.Command(binary, "run", "-c", "../../configs/examples/pipeline.yaml")
	command.Stdin = strings.NewReader(strings.Repeat("1,2\n", 19_999) + "1,2")
	estimates := decodeLines[publish.Message](t, start(t, command).exits(0).stdout.String())
	if len(estimates) != 20_000 || estimates[19_999].Seq != 20_000 {
		t.Errorf("there are %d estimates", len(estimates))
	}
}

func TestTheReaderOfStandardOutputCannotStallARig(t *testing.T) {
	t.Parallel()
	reader, writer, err := os.Pipe()
	must(t, err)
	port, d := plugIn(t), &running{address: freeAddress(t), file: writeFile(t, "rig.yaml", "")}
	d.configure(t, "mqtt: off\nrigs: [{name: bench, axes: [z], publish: {stdout: true}, probes: [{serial: {port: %s}}]}]", port.port())
	command := exec.Command(binary, "run", "-c", d.file)
	command.Stdout = writer
	d.process = start(t, command)
	must(t, writer.Close())
	d.stderr.await(t, "msg=started")
	port.send(slices.Repeat([]string{"1,2"}, 5000)...) // far more than a pipe holds
	d.awaitEstimates(5000)
	must(t, reader.Close()) // as head does
	d.exits(0, "stopped")
}
