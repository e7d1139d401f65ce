//go:build linux

package main

import (
	"fmt"
	"strings"
	"testing"

	"example.com/pliant/publish"
)

func TestAPayloadBeyondALimitIsRefusedAndTheNextIsRead(t *testing.T) {
	t.Parallel()
	const sample = `{"force": [1], "displacement": [2], "note": %s}`
	for wantLogged, note := range map[string]string{
		"exceeds the limit of 1048576": `"` + strings.Repeat("x", 1<<20) + `"`,
		"nested more than 100 deep":    strings.Repeat("[", 100) + strings.Repeat("]", 100),
	} {
		t.Run(wantLogged, func(t *testing.T) {
			address := startMosquitto(t)
			daemon := runDaemon(t, external+"rigs: {name: bench, axes: [z], probes: {mqtt: {topic: lab/a}}}", address)
			c := connect(t, address)
			c.send("lab/a", fmt.Sprintf(sample, note), fmt.Sprintf(sample, "0"))
			wantMatrix(t, c.awaitEstimate("pliant/bench/latest", 1).Compliance, 1e-15, 2)
			daemon.stderr.await(t, wantLogged)
		})
	}
}

func TestALineBeyondTheLimitIsRefusedAndTheNextIsRead(t *testing.T) {
	t.Parallel()
	address := startMosquitto(t)
	port := plugIn(t)
	daemon := runDaemon(t, external+serialRig, address, port.port())
	port.send("1,"+strings.Repeat("0", 8192)+"9", "1,2")
	wantMatrix(t, connect(t, address).awaitEstimate("pliant/bench/latest", 1).Compliance, 1e-15, 2)
	daemon.stderr.await(t, "8192 bytes arrived with no end of line")
}

func TestACommandBeyondTheLimitIsRefused(t *testing.T) {
	t.Parallel()
	address := startMosquitto(t)
	runDaemon(t, external+topicRig, address)
	c := connect(t, address)
	c.send("pliant/bench/command", "reset"+strings.Repeat(" ", 1024))
	awaitLast(c, "pliant/bench/reply", func(r publish.Reply) bool {
		return !r.OK && strings.Contains(r.Message, "too long")
	})
}

func TestFilesBeyondALimitAreRefused(t *testing.T) {
	t.Parallel()
	rig := func(axes, samples int) string {
		names := make([]string, axes)
		for i := range names {
			names[i] = fmt.Sprint("a", i)
		}
		const config = "rigs: {name: a, axes: [%s], window: {samples: %d}, probes: {stdin: true}}"
		return writeFile(t, "rig.yaml", fmt.Sprintf(config, strings.Join(names, ", "), samples))
	}
	pliant(t, "run", "-c", rig(65, 10)).exits(2, "at most 64 axes")
	pliant(t, "run", "-c", rig(14, 10_000_000)).exits(2, "the limit on a window is 2 GiB")
	pliant(t, "check", "-c", rig(13, 10_000_000)).exits(0)
	pliant(t, "run", "-c", "/dev/zero").exits(2, "larger than the limit of 2 MiB")
	pliant(t, "solve", "/dev/zero").exits(1, "longer than the limit of 1 MiB")
	pliant(t, "solve", writeFile(t, "wide.csv", strings.Repeat("1,", 20_000))).exits(1, "limit of 16384 columns")
	pliant(t, "replay", writeFile(t, "wide.csv", strings.Repeat("1,", 130))).exits(1, "at most 64 axes")
}
