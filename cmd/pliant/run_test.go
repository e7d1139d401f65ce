//go:build linux

package main

import (
	"fmt"
	"math"
	"os"
	"slices"
	"strings"
	"syscall"
	"testing"

	"gonum.org/v1/gonum/floats"

	"example.com/pliant/publish"
)

const tigerFile = "../internal/paper/tiger.csv"

// publishedTiger is as Baghel, Gillis and Sharma give it, to four decimals.
var publishedTiger = []float64{5.0392, 0.4423, 1.5978, -0.6207, 6.0223, -6.8559, 1.8979, -0.4079, 2.7600}

// A one-axis rig on a serial port, and one on a topic.
const (
	serialRig = "rigs: [{name: bench, axes: [z], probes: [{serial: {port: %s}}]}]\n"
	topicRig  = "rigs: [{name: bench, axes: [z], probes: [{mqtt: {topic: lab/#}, format: text}]}]\n"
	external  = "mqtt: {broker: 'tcp://%s'}\n"
	embedded  = "mqtt: {embedded: {listen: %s}}\n"
)

func wantMatrix(t testing.TB, got [][]float64, tolerance float64, want ...float64) {
	t.Helper()
	if flat := slices.Concat(got...); len(flat) != len(want) || floats.Distance(flat, want, math.Inf(1)) > tolerance {
		t.Errorf("the compliance is %v, want %v", got, want)
	}
}

// streamTiger sends the twelve samples of a file to two rigs of one daemon, as
// lines on a pseudo-terminal and as JSON over MQTT. It returns their last estimates.
func streamTiger(t *testing.T, file, mqtt, address string) (estimates []publish.Message) {
	content, err := os.ReadFile(file)
	must(t, err)
	lines, port := strings.Fields(string(content)), plugIn(t)
	daemon := runDaemon(t, mqtt+`
rigs:
  - {name: wired, probes: [{serial: {port: %s}}]}
  - {name: remote, probes: [{mqtt: {topic: lab/tiger}}]}`, address, port.port())
	c := connect(t, address)
	port.send(lines...)
	for _, line := range lines[1:] {
		v := strings.Split(line, ",")
		c.send("lab/tiger", fmt.Sprintf(`{"force": [%s], "displacement": [%s]}`, strings.Join(v[:3], ","), strings.Join(v[3:], ",")))
	}
	for _, rig := range []string{"wired", "remote"} {
		m := c.awaitEstimate("pliant/"+rig+"/estimate", 12)
		if count := len(c.heard("pliant/" + rig + "/estimate")); count != 12 || m.Rig != rig || m.Status != "ok" || !m.Converged || !m.ConstraintActive {
			t.Errorf("%d estimates, ending in %+v", count, m)
		}
		estimates = append(estimates, m, c.awaitEstimate("pliant/"+rig+"/latest", 12))
	}
	daemon.signal(syscall.SIGTERM).exits(0)
	return estimates
}

func TestTigerThroughMosquitto(t *testing.T) {
	file, address := labFile(t, "tiger-full-precision.csv"), freeAddress(t)
	mosquitto(t, address)
	for _, m := range streamTiger(t, file, external, address) {
		wantMatrix(t, m.Compliance, 5e-5, publishedTiger...)
		if math.Abs(m.RelativeError-0.189901) > 5e-7 {
			t.Errorf("the relative error is %v", m.RelativeError)
		}
	}
}

func TestTigerThroughTheEmbeddedBroker(t *testing.T) {
	for _, m := range streamTiger(t, tigerFile, embedded, freeAddress(t)) {
		if math.Abs(m.RelativeError-0.1887835569) > 5e-11 || math.Abs(m.Norm-11.49506018) > 5e-9 || m.SymmetricRank != 2 {
			t.Errorf("got %+v", m)
		}
	}
}

func TestShutdownLeavesTheWholeStoryRetained(t *testing.T) {
	for _, signal := range []syscall.Signal{syscall.SIGINT, syscall.SIGTERM} {
		address, port := freeAddress(t), plugIn(t)
		mosquitto(t, address)
		c := connect(t, address)
		daemon := runDaemon(t, external+serialRig, address, port.port())
		c.awaitPresence("online")
		if status := c.awaitProbe("open"); status.State != publish.Waiting {
			t.Errorf("before any sample the rig is %s", status.State)
		}
		port.send("booting", "1,2", "nan,2", "2,4", "3,6")
		c.awaitEstimate("pliant/bench/estimate", 3)
		daemon.signal(signal).exits(0, "skipped input")

		late := connect(t, address)
		late.awaitPresence("offline")
		wantMatrix(t, late.awaitEstimate("pliant/bench/latest", 3).Compliance, 1e-14, 2)
		status := late.awaitProbe("closed")
		want := publish.Counters{Rejected: 2, Samples: 3, Estimates: 3, Published: 3}
		if status.State != publish.Stopped || status.Counters != want || status.Probes[0].Rejected["out_of_range"] != 1 {
			t.Errorf("the status is %+v", status)
		}
		if len(late.heard("pliant/_daemons/"+status.Daemon)) != 1 || late.heard("pliant/bench/estimate") != nil {
			t.Error("the wrong topics are retained")
		}
	}
}

func TestTheLastWillSpeaksForAKilledDaemon(t *testing.T) {
	address := freeAddress(t)
	mosquitto(t, address)
	c, daemon := connect(t, address), runDaemon(t, external+topicRig, address)
	c.awaitPresence("online")
	daemon.signal(syscall.SIGKILL)
	c.awaitPresence("offline")
}

func TestRetainedAndOversizedPayloadsAreNoSamples(t *testing.T) {
	address := freeAddress(t)
	mosquitto(t, address)
	c := connect(t, address)
	c.await(c.Publish("lab/old", 1, true, "1,999"))
	runDaemon(t, external+topicRig, address)
	c.send("lab/new", strings.Repeat("1,999\n", 200_000), "1,2\n2,4")
	wantMatrix(t, c.awaitEstimate("pliant/bench/estimate", 2).Compliance, 1e-14, 2)
	awaitLast(c, "pliant/bench/status", func(s publish.Status) bool {
		return s.Probes[0].Rejected["retained"] == 1 && s.Probes[0].Rejected["too_long"] == 1
	})
}

func TestOverlappingTopicsDeliverOnce(t *testing.T) {
	address := freeAddress(t)
	runDaemon(t, embedded+`
rigs:
  - {name: a, axes: [z], probes: [{mqtt: {topic: lab/+}, format: text}]}
  - {name: b, axes: [z], probes: [{mqtt: {topic: lab/z}, format: text}]}`, address)
	c := connect(t, address)
	c.send("lab/z", "1,1", "1,3")
	for _, rig := range []string{"a", "b"} {
		wantMatrix(t, c.awaitEstimate("pliant/"+rig+"/latest", 2).Compliance, 1e-14, 2)
	}
}

func TestACapStillPublishesTheLastEstimate(t *testing.T) {
	address, port := freeAddress(t), plugIn(t)
	runDaemon(t, embedded+"rigs: [{name: bench, axes: [z], publish: {max_rate: 2}, probes: [{serial: {port: %s}}]}]", address, port.port())
	c := connect(t, address)
	port.send(slices.Repeat([]string{"1,2"}, 500)...)
	c.awaitEstimate("pliant/bench/estimate", 500)
	counters := awaitLast(c, "pliant/bench/status", func(s publish.Status) bool {
		return s.Counters.Published+s.Counters.DroppedRate+s.Counters.Merged == 500
	}).Counters
	if counters.DroppedRate == 0 || int(counters.Published) != len(c.heard("pliant/bench/estimate")) {
		t.Errorf("counted %+v", counters)
	}
}

func TestLoopbackIsNotProxied(t *testing.T) {
	t.Setenv("ALL_PROXY", "socks5://"+occupy(t).Addr().String()) // a proxy that never answers
	runDaemon(t, embedded+topicRig, freeAddress(t)).stderr.await(t, "the probe is open")
}

func TestABusyPortNamesTheKeyOrFlag(t *testing.T) {
	busy, free := occupy(t).Addr().String(), freeAddress(t)
	run := func(mqtt, http string) *process {
		return pliant(t, "run", "-c", writeFile(t, "rig.yaml", fmt.Sprintf(embedded+topicRig+"http: {listen: %s}", mqtt, http)))
	}
	run(busy, "off").exits(1, busy, "mqtt.broker", "mqtt.embedded.listen")
	run(free, busy).exits(1, busy, "http.listen")
	pliant(t, "demo", "--mqtt-listen", busy, "--http-listen", "off").exits(1, busy, "--mqtt-listen")
	pliant(t, "demo", "--mqtt-listen", free, "--http-listen", busy).exits(1, busy, "--http-listen")
}
