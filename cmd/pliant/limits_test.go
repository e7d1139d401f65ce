//go:build linux

package main

import (
	"fmt"
	"strings"
	"testing"

	"example.com/pliant/publish"
)

func TestInputBeyondALimitIsRefusedAndTheNextIsRead(t *testing.T) {
	t.Parallel()
	address, port := freeAddress(t), plugIn(t)
	mosquitto(t, address)
	daemon, c := runDaemon(t, external+`rigs:
  - {name: bench, axes: [z], probes: [{mqtt: {topic: lab/a}}]}
  - {name: wired, axes: [z], probes: [{serial: {port: %s}}]}`, address, port.port()), connect(t, address)
	const sound = `{"force": [1], "displacement": [2], "note": %s}`
	c.send("lab/a", fmt.Sprintf(sound, `"`+strings.Repeat("x", 1<<20)+`"`), fmt.Sprintf(sound, strings.Repeat("[", 100)+strings.Repeat("]", 100)), fmt.Sprintf(sound, "0"))
	port.send("1,"+strings.Repeat("0", 8192)+"9", "1,2")
	for _, rig := range []string{"bench", "wired"} {
		wantMatrix(t, c.awaitEstimate("pliant/"+rig+"/latest", 1).Compliance, 1e-15, 2)
	}
	for _, text := range []string{"exceeds the limit of 1048576", "nested more than 100 deep", "8192 bytes arrived with no end of line"} {
		daemon.stderr.await(t, text)
	}
	c.send("pliant/bench/command", "reset"+strings.Repeat(" ", 1024))
	awaitLast(c, "pliant/bench/reply", func(r publish.Reply) bool { return !r.OK && strings.Contains(r.Message, "too long") })
}

func TestFilesBeyondALimitAreRefused(t *testing.T) {
	t.Parallel()
	rig := func(axes, samples int) string {
		names := make([]string, axes)
		for i := range names {
			names[i] = fmt.Sprint("a", i)
		}
		return writeFile(t, "rig.yaml", fmt.Sprintf("rigs: {name: a, axes: [%s], window: {samples: %d}, probes: {stdin: true}}", strings.Join(names, ", "), samples))
	}
	pliant(t, "run", "-c", rig(65, 10)).exits(2, "at most 64 axes")
	pliant(t, "run", "-c", rig(14, 10_000_000)).exits(2, "the limit on a window is 2 GiB")
	pliant(t, "check", "-c", rig(13, 10_000_000)).exits(0)
	pliant(t, "run", "-c", "/dev/zero").exits(2, "larger than the limit of 2 MiB")
	pliant(t, "solve", "/dev/zero").exits(1, "longer than the limit of 1 MiB")
	pliant(t, "solve", writeFile(t, "wide.csv", strings.Repeat("1,", 20_000))).exits(1, "limit of 16384 columns")
	pliant(t, "replay", writeFile(t, "wide.csv", strings.Repeat("1,", 130))).exits(1, "at most 64 axes")
}
