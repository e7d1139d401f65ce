//go:build linux

package main

import (
	"slices"
	"strings"
	"syscall"
	"testing"

	"example.com/pliant/publish"
)

// listedRig is one entry under rigs. It takes a name and further settings, and reads lab/a.
const listedRig = "\n  - {name: %s, axes: [z], probes: [{mqtt: {topic: lab/a}, format: text}], %s}"

// wantWindow waits for an estimate, and checks that the window has kept every sample.
func (c *client) wantWindow(rig string, samples int) {
	c.t.Helper()
	if m := c.awaitEstimate("pliant/"+rig+"/estimate", uint64(samples)); m.Samples != samples {
		c.t.Errorf("the window of %s holds %d samples, want %d", rig, m.Samples, samples)
	}
}

func TestAReloadRestartsOnlyTheRigThatChanged(t *testing.T) {
	t.Parallel()
	address := startMosquitto(t)
	port := plugIn(t)
	const wired = "\n  - {name: wired, axes: [z], window: {samples: %d}, probes: [{serial: {port: %s}}]}"
	const config = external + "rigs:" + wired + listedRig
	daemon := runDaemon(t, config, address, 10, port.port(), "kept", "")
	c := connect(t, address)
	port.send("1,2", "1,2")
	c.send("lab/a", "1,2")
	c.wantWindow("wired", 2)
	c.wantWindow("kept", 1)

	daemon.reload(config, address, 20, port.port(), "kept", "")
	daemon.awaitReadiness("ok")
	port.send("1,2")
	c.send("lab/a", "1,2")
	c.wantWindow("wired", 1)
	c.wantWindow("kept", 2)
	c.send("pliant/wired/command", "pause")
	c.awaitState("wired", publish.Paused)
}

func TestAReloadAddsAndRemovesRigs(t *testing.T) {
	t.Parallel()
	address := startMosquitto(t)
	const config = external + "rigs:" + listedRig
	daemon := runDaemon(t, config, address, "old", "")
	c := connect(t, address)

	daemon.reload(config, address, "new", "")
	c.awaitState("old", publish.Stopped)
	daemon.awaitReadiness("ok")
	c.send("lab/a", "1,2")
	c.wantWindow("new", 1)
	if estimates := c.heard("pliant/old/estimate"); estimates != nil {
		t.Errorf("the old rig published %s, want nothing", estimates)
	}
	if _, page := daemon.get("/metrics"); strings.Contains(page, `rig="old"`) {
		t.Error("the old rig still has metrics")
	}
}

func TestAReloadOfABadFileChangesNothing(t *testing.T) {
	t.Parallel()
	address := startMosquitto(t)
	const config = external + "rigs:" + listedRig
	daemon := runDaemon(t, config, address, "bench", "")
	c := connect(t, address)
	c.send("lab/a", "1,2")
	c.wantWindow("bench", 1)

	daemon.configure(t, config, address, "bench", "window: {samples: -1}")
	daemon.signal(syscall.SIGHUP).stderr.await(t, "rig.yaml:3: rigs[0].window.samples")
	c.send("lab/a", "1,2")
	c.wantWindow("bench", 2)
}

func TestAReloadSaysThatAnotherBrokerTakesARestart(t *testing.T) {
	t.Parallel()
	daemon := runDaemon(t, external+topicRig, startMosquitto(t))
	daemon.reload(external+topicRig, freeAddress(t))
	daemon.stderr.await(t, "the changes under mqtt and http take a restart")
	daemon.awaitReadiness("ok")
}

func TestAReloadOfTheRateCapKeepsWindowZeroAndPause(t *testing.T) {
	t.Parallel()
	address := startMosquitto(t)
	const config = external + "rigs:" + listedRig
	const settings = "tare: {duration: 10ms}, stale_after: 1h, publish: "
	daemon := runDaemon(t, config, address, "bench", settings+"{max_rate: 0.001}")
	c := connect(t, address)
	tared := c.command("tare")
	c.awaitWarning("taring", true)
	c.send("lab/a", strings.Join(slices.Repeat([]string{"0,50"}, 10), "\n"))
	tared()
	c.send("lab/a", "1,52", "2,54")
	daemon.awaitEstimates(2)
	c.command("pause")()

	daemon.reload(config, address, "bench", settings+"{max_rate: 0}")
	if state := daemon.statuses()[0].State; state != publish.Paused {
		t.Errorf("the rig is %s, want it still paused", state)
	}
	c.command("resume")()
	c.send("lab/a", "3,56")
	c.wantWindow("bench", 3) // which the old cap would hold back for a quarter of an hour
	wantMatrix(t, c.awaitEstimate("pliant/bench/estimate", 3).Compliance, 1e-12, 2)
}

func TestARigRemovedWhileTheBrokerIsAwayIsReportedAsStopped(t *testing.T) {
	t.Parallel()
	address := freeAddress(t)
	server := mosquitto(t, address)
	const config = external + "rigs:" + listedRig
	daemon := runDaemon(t, config, address, "old", "")
	server.signal(syscall.SIGKILL).exits(-1)
	daemon.awaitReadiness("broker: cannot connect")

	daemon.reload(config, address, "new", "")
	mosquitto(t, address)
	connect(t, address).awaitState("old", publish.Stopped)
}
