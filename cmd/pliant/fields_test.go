//go:build linux

package main

import (
	"testing"
)

func TestPublishFieldsShortensTheEstimateTopicAndStandardOutputOnly(t *testing.T) {
	t.Parallel()
	address := startMosquitto(t)
	const settings = "publish: {fields: [seq, compliance], stdout: true}"
	daemon := runDaemon(t, external+"rigs:"+listedRig, address, "bench", settings)
	c := connect(t, address)
	c.send("lab/a", "1,2")

	const want = `{"seq":1,"compliance":[[2]]}`
	c.awaitEstimate("pliant/bench/estimate", 1)
	if got := c.heard("pliant/bench/estimate")[0]; got != want {
		t.Errorf("the estimate topic has %s, want %s", got, want)
	}
	daemon.stdout.await(t, want+"\n")
	if latest := c.awaitEstimate("pliant/bench/latest", 1); latest.Rig != "bench" || latest.Rank != 1 {
		t.Errorf("the latest topic has %+v, want the whole message", latest)
	}
}

func TestAReloadChangesTheFieldsAndKeepsTheWindow(t *testing.T) {
	t.Parallel()
	address := startMosquitto(t)
	const config = external + "rigs:" + listedRig
	daemon := runDaemon(t, config, address, "bench", "")
	c := connect(t, address)
	c.send("lab/a", "1,2")
	c.wantWindow("bench", 1)

	daemon.reload(config, address, "bench", "publish: {fields: [seq, samples]}")
	c.send("lab/a", "1,2")
	c.awaitEstimate("pliant/bench/estimate", 2)
	if got, want := c.heard("pliant/bench/estimate")[1], `{"seq":2,"samples":2}`; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}
