//go:build linux

package main

import (
	"math"
	"slices"
	"strings"
	"testing"

	"example.com/pliant/publish"
)

// atRest is a biased sensor with a noise of 0.1, and an absolute position.
var atRest = []string{"99.9,50", "100.1,50", "99.9,50", "100.1,50", "99.9,50", "100.1,50", "99.9,50", "100.1,50", "99.9,50", "100.1,50", "100,50"}

func TestTareZeroesClearsAndMeasuresTheNoise(t *testing.T) {
	t.Parallel()
	address, port := freeAddress(t), plugIn(t)
	runDaemon(t, embedded+`rigs: [{name: bench, axes: [z], estimator: {noise_floor: auto}, contact_threshold: 0.2, tare: {duration: 2s}, stale_after: 1h,
  probes: [{serial: {port: %s}}]}]`, address, port.port())
	c := connect(t, address)
	port.send("100,50")
	if m := c.awaitEstimate("pliant/bench/estimate", 1); !hasWarning(m.Warnings, "noise_not_measured") {
		t.Errorf("before the tare, the warnings are %v", m.Warnings)
	}

	tared := c.command("tare")
	if reply := c.command("tare")(); reply.OK {
		t.Errorf("a second tare got %+v", reply)
	}
	port.send(atRest...)
	if reply := tared(); !reply.OK || reply.Seq != 1 || math.Abs(reply.Noise[0]-0.1) > 1e-12 {
		t.Fatalf("the reply is %+v", reply)
	}
	statuses := c.heard("pliant/bench/status") // of which the last came just before the reply
	status := decode[publish.Status](t, statuses[len(statuses)-1])
	if status.State != publish.Waiting || len(status.Warnings) > 0 || math.Abs(status.NoiseFloor-0.3) > 1e-12 || status.Counters.Taring != 11 {
		t.Errorf("the status is %+v", status)
	}

	port.send("100.25,50.5") // in contact, but under the floor
	if m := c.awaitEstimate("pliant/bench/estimate", 2); m.Status != "unexcited" || hasWarning(m.Warnings, "noise_not_measured") {
		t.Errorf("got %+v", m)
	}
	port.send(slices.Concat(slices.Repeat(atRest, 200), []string{"103,56"})...)
	m := c.awaitEstimate("pliant/bench/estimate", 3)
	if wantMatrix(t, m.Compliance, 1e-12, 2); m.Samples != 2 {
		t.Errorf("the window holds %d samples", m.Samples)
	}
	awaitLast(c, "pliant/bench/status", func(s publish.Status) bool { return s.Counters.Idle == 2200 })
	eventually(t, "the rig to be called idle", func() bool {
		port.send("100,50")
		return strings.Contains(strings.Join(c.heard("pliant/bench/status"), ""), "no_contact")
	})
}

func TestATareAtStartGoesByTheSamplesOwnTimes(t *testing.T) {
	var lines []string
	for i, sample := range slices.Concat(atRest, []string{"101,52", "98,46"}) {
		lines = append(lines, sample+","+line(float64(i)))
	}
	m := pipe(t, "axes: [z], tare: {at_start: true, duration: 11s}", "force: {fields: 1}, displacement: {fields: 2}, time: {field: 3}", lines)
	if wantMatrix(t, m.Compliance, 1e-13, 2); m.Seq != 2 {
		t.Errorf("%d samples were admitted", m.Seq)
	}
}

func TestResetPauseAndResume(t *testing.T) {
	t.Parallel()
	address, port := freeAddress(t), plugIn(t)
	mosquitto(t, address)
	c := connect(t, address)
	c.await(c.Publish("pliant/bench/command", 1, true, "pause")) // retained, and so of unknown age
	daemon := runDaemon(t, external+"rigs: [{name: bench, axes: [z], tare: {duration: 1ms}, stale_after: 1s, probes: [{serial: {port: %s}}]}]", address, port.port())
	c.awaitProbe("open")
	port.send("1,2")
	c.awaitEstimate("pliant/bench/estimate", 1)

	for _, word := range []string{"pause", "pause"} {
		if reply := c.command(word)(); !reply.OK || reply.Rig != "bench" || reply.Command != publish.Pause {
			t.Errorf("the reply is %+v", reply)
		}
	}
	c.awaitState("bench", publish.Paused)
	port.send("1,999")
	daemon.awaitStatus(func(s publish.Status) bool { return s.Counters.Paused == 1 })
	c.command("resume")()
	port.send("1,4")
	wantMatrix(t, c.awaitEstimate("pliant/bench/estimate", 2).Compliance, 1e-14, 3)

	for word, want := range map[string]string{"tare": "no sample came", "explode": "choose from: tare, reset"} {
		if reply := c.command(word)(); reply.OK || !strings.Contains(reply.Message, want) {
			t.Errorf("%s got %+v", word, reply)
		}
	}
	c.send("pliant/bench/command", "reset")
	awaitLast(c, "pliant/bench/reply", func(r publish.Reply) bool { return r.Command == publish.Reset && r.OK && r.Seq == 2 })
	port.send("1,7")
	wantMatrix(t, c.awaitEstimate("pliant/bench/estimate", 3).Compliance, 1e-14, 7)
	if replies := len(c.heard("pliant/bench/reply")); replies != 6 {
		t.Errorf("there were %d replies", replies)
	}
}
