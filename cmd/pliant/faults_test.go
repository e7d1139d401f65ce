//go:build linux

package main

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"

	"example.com/pliant/publish"
)

func TestTheBrokerMayComeLateAndRestart(t *testing.T) {
	t.Parallel()
	address, port := freeAddress(t), plugIn(t)
	daemon := runDaemon(t, external+`rigs:
  - {name: wired, axes: [z], probes: [{serial: {port: %s}}]}
  - {name: bench, axes: [z], probes: [{mqtt: {topic: lab/#}, format: text}]}`, address, port.port())
	for seq := uint64(1); seq <= 2; seq++ {
		daemon.awaitReadiness("broker: cannot connect")
		port.send("1,2") // which enters the window meanwhile
		if status := daemon.awaitEstimates(seq); status.Counters.DroppedOffline != seq {
			t.Errorf("counted %+v", status.Counters)
		}
		server := mosquitto(t, address)
		c := connect(t, address)
		c.awaitPresence("online")
		if m := c.awaitEstimate("pliant/wired/latest", seq); m.Samples != int(seq) { // given to the new broker unasked
			t.Errorf("the window holds %d samples", m.Samples)
		}
		c.awaitProbe("open")
		c.send("lab/a", "1,2")
		c.awaitEstimate("pliant/bench/estimate", seq)
		c.command("resume")()
		daemon.awaitReadiness("ok")
		server.signal(syscall.SIGKILL).exits(-1)
	}
	daemon.logsAtMost(30)
}

func TestAFrozenBrokerIsNoticedAndCaughtUp(t *testing.T) {
	t.Parallel()
	address, port := freeAddress(t), plugIn(t)
	server := mosquitto(t, address)
	daemon := runDaemon(t, external+serialRig, address, port.port())
	server.signal(syscall.SIGSTOP)
	// This returns only if the daemon keeps reading: it exceeds every queue on the way.
	port.send(slices.Repeat([]string{"1,2"}, 50_000)...)
	daemon.awaitEstimates(50_000)
	daemon.awaitReadiness("broker: ")

	server.signal(syscall.SIGCONT)
	c := connect(t, address)
	c.awaitEstimate("pliant/bench/latest", 50_000)
	c.awaitPresence("online")
	awaitLast(c, "pliant/bench/status", func(s publish.Status) bool {
		n := s.Counters
		return n.Samples == 50_000 && n.Published+n.DroppedBacklog+n.DroppedOffline == n.Estimates
	})
	server.signal(syscall.SIGSTOP)
	daemon.signal(syscall.SIGTERM).exits(0).logsAtMost(15)
}

func TestARefusedSubscriptionIsToldAndRetried(t *testing.T) {
	t.Parallel()
	plugins, _ := filepath.Glob("/usr/lib/*/mosquitto_dynamic_security.so")
	if plugins == nil {
		lacks(t, "Mosquitto's dynamic security plugin")
	}
	rules := writeFile(t, "rules.json", `{
  "defaultACLAccess": {"publishClientSend": true, "publishClientReceive": true, "subscribe": false, "unsubscribe": true},
  "anonymousGroup": "all", "clients": [], "groups": [{"groupname": "all", "roles": [{"rolename": "admin"}]}],
  "roles": [{"rolename": "admin", "acls": [{"acltype": "publishClientSend", "topic": "$CONTROL/#", "allow": true}]}]}`)
	address := freeAddress(t)
	mosquitto(t, address, "allow_anonymous true", "plugin "+plugins[0], "plugin_opt_config_file "+rules)
	daemon := runDaemon(t, external+topicRig, address)
	daemon.awaitStatus(func(s publish.Status) bool {
		return strings.Contains(s.Probes[0].Problem, "the broker refused") && hasWarning(s.Warnings, "commands_refused")
	})

	connect(t, address).send("$CONTROL/dynamic-security/v1", `{"commands": [{"command": "setDefaultACLAccess", "acls": [{"acltype": "subscribe", "allow": true}]}]}`)
	daemon.awaitStatus(func(s publish.Status) bool { return s.Probes[0].State == "open" && len(s.Warnings) == 0 })
	c := connect(t, address)
	c.send("lab/a", "1,2")
	c.awaitEstimate("pliant/bench/estimate", 1)
	c.command("reset")()
	daemon.logsAtMost(15)
}

func TestAPortMayComeLateAndBeUnpluggedInMidLine(t *testing.T) {
	t.Parallel()
	address, link := freeAddress(t), filepath.Join(t.TempDir(), "by-id")
	mosquitto(t, address)
	daemon, c := runDaemon(t, external+serialRig, address, link), connect(t, address)
	for seq := uint64(1); seq <= 2; seq++ {
		if problem := c.awaitProbe("down").Probes[0].Problem; !strings.Contains(problem, link) {
			t.Errorf("the problem is given as %q", problem)
		}
		daemon.awaitReadiness("bench: " + link + " is down")
		port := plugInAs(t, link)
		c.awaitProbe("open")
		port.write("1,2\r\n1,9")
		wantMatrix(t, c.awaitEstimate("pliant/bench/estimate", seq).Compliance, 1e-14, 2)
		must(t, os.Remove(link))
		port.unplug()
	}
	if status := c.awaitProbe("down"); status.Counters.Samples != 2 || status.Probes[0].Rejected["incomplete"] != 2 {
		t.Errorf("the status is %+v", status)
	}
}

func TestASilentPortIsStaleAndIsReopenedOnlyIfAsked(t *testing.T) {
	t.Parallel()
	address, poked, wedged := freeAddress(t), plugIn(t), plugIn(t)
	mosquitto(t, address)
	daemon, c := runDaemon(t, external+`rigs:
  - {name: bench, axes: [z], probes: [{serial: {port: %s}}]}
  - {name: other, axes: [z], probes: [{serial: {port: %s, init: "!", reopen_after: 200ms}}]}`, address, poked.port(), wedged.port()), connect(t, address)
	poked.send("1,2")
	_, err := io.ReadFull(wedged.far, make([]byte, 3)) // one for each opening
	must(t, err)
	c.awaitState("bench", publish.Stale)
	awaitLast(c, "pliant/bench/status", func(s publish.Status) bool {
		return strings.Contains(s.Probes[0].Problem, "no reading has come for more than 5s")
	})
	poked.send("1,2")
	if status := c.awaitState("bench", publish.Running); status.Probes[0].Problem != "" {
		t.Errorf("the status is %+v", status)
	}
	if statuses := strings.Join(c.heard("pliant/bench/status"), ""); strings.Contains(statuses, `"down"`) {
		t.Errorf("the poked port was closed: %s", statuses)
	}
	daemon.logsAtMost(12)
}

func TestARebootAndStepsOfTheClockCostNoSample(t *testing.T) {
	t.Parallel()
	address, port := freeAddress(t), plugIn(t)
	mosquitto(t, address)
	runDaemon(t, external+`rigs:
  - name: bench
    axes: [z]
    window: {max_age: 1h}
    probes: [{serial: {port: %s}, time: {field: ms, unit: ms, clock: device}, force: {fields: f}, displacement: {fields: d}}]
  - name: stamped
    axes: [z]
    window: {max_age: 10s}
    probes: [{mqtt: {topic: f}, time: {field: t}, force: {fields: v}}, {mqtt: {topic: d}, time: {field: t}, displacement: {fields: v}}]`, address, port.port())
	c := connect(t, address)
	port.write("ms:86400000 f:1 d:2\r\nms:86400010 f:2 d:4\r\nms:864\x00\xfeets Jan  8 2013,rst cause:2, boot mode:(3,6)\r\nHX711 v1.2\r\nms:3 f:3 d:6\r\n")
	m := c.awaitEstimate("pliant/bench/estimate", 3)
	if wantMatrix(t, m.Compliance, 1e-14, 2); m.Samples != 3 {
		t.Errorf("after the reboot the window holds %d samples", m.Samples)
	}

	// A step back counts as no time, and a step forwards ages the window.
	for i, step := range []struct{ time, samples int }{{5000, 1}, {5001, 2}, {1400, 3}, {1401, 4}, {9000, 1}, {9001, 2}} {
		c.send("f", fmt.Sprintf(`{"t": %d, "v": %d}`, step.time, i+1))
		c.send("d", fmt.Sprintf(`{"t": %d, "v": %d}`, step.time, 2*(i+1)))
		m := c.awaitEstimate("pliant/stamped/estimate", uint64(i+1))
		if wantMatrix(t, m.Compliance, 1e-14, 2); m.Samples != step.samples || m.Timestamp != float64(step.time) {
			t.Errorf("at %d, got %+v", step.time, m)
		}
	}
}

func TestADriverStartsItsDeviceAgainAfterAPowerCut(t *testing.T) {
	t.Parallel()
	const start = "\x55\x0b\x00\x00\x00\x00\x00\x00\x00\x0b\xaa"
	port := plugIn(t)
	daemon := runDaemon(t, `mqtt: off
rigs: [{name: bench, probes: [{serial: {port: %s}, format: robotous-rft}, {serial: {port: /dev/absent}, displacement: {}}]}]`, port.port())
	var heard output
	go io.Copy(&heard, port.far) //nolint:errcheck // it ends when the port closes
	for times := 1; times <= 2; times++ {
		heard.awaitTimes(t, start, times)
		port.write("\x55\x0b\x00\x32\xff\x9c\x01\xf4\x00\xc8\xfc\x18\x07\xd0\x00\x00\x00\x80\xaa")
		daemon.awaitStatus(func(s publish.Status) bool { return s.Probes[0].Accepted == uint64(times) })
	}
	daemon.signal(syscall.SIGTERM).exits(0)
	heard.await(t, "\x55\x0c")
}

func TestThousandsOfBadPayloadsTouchNoOtherRig(t *testing.T) {
	t.Parallel()
	address := freeAddress(t)
	mosquitto(t, address, "allow_anonymous true", "max_queued_messages 0")
	daemon, c := runDaemon(t, external+`rigs:
  - {name: bench, axes: [z], probes: [{mqtt: {topic: bad}}]}
  - {name: other, axes: [z], probes: [{mqtt: {topic: good}}]}
  - {name: broken, axes: [z], record: {directory: /dev/null/x}, probes: [{serial: {port: /dev/null}}]}`, address), connect(t, address)
	const sound = `{"force": [1], "displacement": [2]}`
	bad := []string{"", "\xff\x00", `{"force": [null], "displacement": [2]}`, `{"force": [NaN], "displacement": [2]}`, strings.Repeat("[", 1000)}
	for range 1000 {
		for _, payload := range bad {
			c.Publish("bad", 0, false, payload)
		}
		c.send("good", sound)
	}
	c.awaitEstimate("pliant/other/estimate", 1000)
	status := awaitLast(c, "pliant/bench/status", func(s publish.Status) bool { return s.Counters.Rejected == 5000 })
	if status.State != publish.Waiting || !strings.Contains(status.Probes[0].Problem, "none of it decodes") {
		t.Errorf("the status is %+v", status)
	}
	c.send("bad", sound)
	c.awaitEstimate("pliant/bench/estimate", 1)
	daemon.logsAtMost(20)
}

func TestASecondDaemonFromOneFileStandsBy(t *testing.T) {
	t.Parallel()
	address, port := freeAddress(t), plugIn(t)
	mosquitto(t, address)
	file, c := writeFile(t, "rig.yaml", fmt.Sprintf(external+serialRig+"http: off", address, port.port())), connect(t, address)
	first := pliant(t, "run", "-c", file)
	first.stderr.await(t, "msg=started")
	second := pliant(t, "run", "-c", file)
	second.stderr.await(t, "standing by")
	port.send(slices.Repeat([]string{"1,2"}, 100)...)
	c.awaitEstimate("pliant/bench/latest", 100)

	first.signal(syscall.SIGKILL)
	second.stderr.await(t, "msg=started")
	c.awaitPresence("online")
	port.send("1,3")
	wantMatrix(t, c.awaitEstimate("pliant/bench/latest", 1).Compliance, 1e-14, 3)
	second.logsAtMost(6)
}

// Another name for the broker makes the second daemon look as if it ran elsewhere.
func TestTwoComputersWithOneRigWarnAndHeal(t *testing.T) {
	t.Parallel()
	address := freeAddress(t)
	mosquitto(t, address)
	first, c := runDaemon(t, external+topicRig, address), connect(t, address)
	c.send("lab/a", "1,2")
	c.awaitEstimate("pliant/bench/latest", 1)
	second := runDaemon(t, external+topicRig, strings.Replace(address, "127.0.0.1", "localhost", 1))
	first.stderr.await(t, "duplicate_rig")
	second.stderr.await(t, "duplicate_rig")
	second.signal(syscall.SIGTERM).exits(0)

	late := connect(t, address)
	late.awaitPresence("online")
	awaitLast(late, "pliant/bench/status", func(s publish.Status) bool {
		return s.Counters.Samples == 1 && s.State != publish.Stopped && len(s.Warnings) == 0
	})
}
