//go:build unix

package main

import (
	"fmt"
	"strings"
	"testing"
)

func TestCheck(t *testing.T) {
	pliant(t, "check", "-c", "../../configs/reference.yaml").exits(0).stdout.await(t, "pliant/bench/estimate")

	bad := writeFile(t, "rig.yaml", "rigs:\n  - name: a\n    window: {sampels: 5}\n")
	for _, command := range []string{"check", "run"} {
		pliant(t, command, "-c", bad).exits(2, bad+":2: rigs[0].probes: this key is required", bad+":3: rigs[0].window.sampels: unknown key")
		pliant(t, command, "-c", bad+".missing").exits(2, "no such file")
	}
}

func TestCheckShowsWhatAProbeDecodes(t *testing.T) {
	port := plugIn(t)
	config := writeFile(t, "rig.yaml", fmt.Sprintf(
		"rigs: [{name: bench, axes: [z], probes: [{serial: {port: %s}, force: {unit: kN}, displacement: {unit: mm}}]}]", port.port()))
	pliant(t, "check", "-c", config, "--probe", "--timeout", "100ms").exits(1, "nothing arrived")

	check := pliant(t, "check", "-c", config, "--probe", "--timeout", "1m")
	eventually(t, "five readings", func() bool {
		port.send("2,3")
		return strings.Count(check.stdout.String(), "force [2000] displacement [0.003]") == 5
	})
	check.exits(0)
}

func TestUsage(t *testing.T) {
	pliant(t, "version").exits(0).stdout.await(t, "pliant ")
	pliant(t, "--help").exits(0).stdout.await(t, "demo")
	pliant(t).exits(2, "demo")
	pliant(t, "run").exits(2, "--config")
	pliant(t, "paper", "lion").exits(2, "tiger")
}
