//go:build linux

package main

import (
	"flag"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"

	"example.com/pliant/cmd/internal/player"
	"example.com/pliant/publish"
)

var loadTime = flag.Duration("load-time", time.Minute, "how long each load benchmark lasts")

// loaded is a daemon with any number of like rigs, on a Mosquitto that drops nothing.
type loaded struct {
	*running
	server *process
	broker string
	topics []string
}

func startLoaded(b *testing.B, rigs, axes int) loaded {
	l, config := loaded{broker: freeAddress(b)}, external+"rigs:\n"
	l.server = mosquitto(b, l.broker, "allow_anonymous true", "max_queued_messages 0")
	for i := range rigs {
		l.topics = append(l.topics, fmt.Sprint("lab/", i))
		config += fmt.Sprintf("  - {name: r%d, axes: [%s], probes: [{mqtt: {topic: %s}, time: {field: timestamp}}]}\n",
			i, strings.Join(player.Axes[:axes], ", "), l.topics[i])
	}
	l.running = runDaemon(b, config, l.broker)
	l.awaitReadiness("ok")
	return l
}

// tally adds up the counters of all rigs.
func (l loaded) tally() (admitted, rejected, estimates int) {
	for _, status := range l.statuses() {
		n := status.Counters
		admitted, rejected, estimates = admitted+int(n.Samples), rejected+int(n.Rejected), estimates+int(n.Estimates)
	}
	return admitted, rejected, estimates
}

// mebibytes reads a line of /proc/PID/status, such as VmHWM for the peak of the resident memory.
func (p *process) mebibytes(key string) (size float64) {
	_, rest, _ := strings.Cut(readFile(p.t, fmt.Sprintf("/proc/%d/status", p.command.Process.Pid)), key+":")
	_, err := fmt.Sscan(rest, &size)
	must(p.t, err)
	return size / 1024
}

func BenchmarkThroughput(b *testing.B) {
	for _, c := range []struct{ rigs, axes, hertz int }{{1, 6, 5000}, {100, 3, 100}, {1, 6, 50_000}, {100, 3, 1000}} {
		b.Run(fmt.Sprintf("%dx%daxes@%dHz", c.rigs, c.axes, c.hertz), func(b *testing.B) {
			l := startLoaded(b, c.rigs, c.axes)
			estimates, g := observe(b, l.broker, "pliant/+/estimate"), newGenerator(b, l.broker, c.axes)
			began := time.Now()
			g.stream(float64(c.rigs*c.hertz), *loadTime, l.topics...)
			took := time.Since(began).Seconds()
			var admitted, rejected, solved int
			for before := -1; before != admitted+rejected+estimates.count(); admitted, rejected, solved = l.tally() {
				before = admitted + rejected + estimates.count()
				time.Sleep(time.Second)
			}
			for unit, value := range map[string]float64{
				"sent/s": float64(g.sent) / took, "%admitted": percent(admitted, g.sent), "%solved": percent(solved, g.sent),
				"%received": percent(estimates.count(), g.sent), "peak-MiB": l.mebibytes("VmHWM"),
				"uncounted": float64(g.sent - admitted - rejected), "unanswered": float64(g.sent - estimates.count()),
				"cores": l.metric("process_cpu_seconds_total") / took, "ms-median-lag": estimates.lag(0.5, 0, 1),
				"ms-max-lag-1st-half": estimates.lag(1, 0, 0.5), "ms-max-lag-2nd-half": estimates.lag(1, 0.5, 1), "ns/op": 0,
			} {
				b.ReportMetric(value, unit)
			}
		})
	}
}

func percent(part, whole int) float64 { return 100 * float64(part) / float64(whole) }

// The daemon and the relay take turns, a quarter of a second each, so that they meet the same noise.
func BenchmarkLatency(b *testing.B) {
	for _, axes := range []int{3, 6} {
		b.Run(fmt.Sprint(axes, "axes"), func(b *testing.B) {
			l := startLoaded(b, 1, axes)
			playRole(b, "relay", l.broker).stdout.await(b, "relaying")
			estimates, relayed, g := observe(b, l.broker, "pliant/+/estimate"), observe(b, l.broker, "relay/out"), newGenerator(b, l.broker, axes)
			for began := time.Now(); time.Since(began) < *loadTime; {
				g.stream(1000, time.Second/4, l.topics[0])
				g.stream(1000, time.Second/4, "relay/in")
			}
			eventually(b, "every message", func() bool { return estimates.count()+relayed.count() == g.sent })
			for name, quantile := range map[string]float64{"median": 0.5, "p99": 0.99} {
				own, bare := estimates.lag(quantile, 0, 1), relayed.lag(quantile, 0, 1)
				b.ReportMetric(own, "ms-"+name)
				b.ReportMetric(bare, "ms-relay-"+name)
				b.ReportMetric(own/bare, "ratio-"+name)
			}
			b.ReportMetric(0, "ns/op")
		})
	}
}

// The samples are sent as fast as the daemon admits them.
func BenchmarkTenMillionSamples(b *testing.B) {
	const total, burst = 10_000_000, 4000
	l := startLoaded(b, 1, 3)
	g := newGenerator(b, l.broker, 3)
	for g.sent < total {
		for range burst {
			g.send(l.topics[0])
		}
		must(b, g.out.Flush())
		l.awaitStatus(func(s publish.Status) bool { return int(s.Counters.Samples+s.Counters.Rejected) >= g.sent-burst })
		if g.sent%(total/10) == 0 && slices.Contains([]int{1, 5, 10}, g.sent/(total/10)) {
			b.ReportMetric(l.mebibytes("VmRSS"), fmt.Sprintf("MiB@%02dM", g.sent/1e6))
			b.ReportMetric(l.metric("go_goroutines"), fmt.Sprintf("goroutines@%02dM", g.sent/1e6))
		}
	}
	l.awaitEstimates(total)
	_, live := l.get("/api/rigs/r0/estimate")
	_, window := l.get("/api/rigs/r0/window")
	got, want := slices.Concat(decode[publish.Message](b, live).Compliance...), slices.Concat(solveJSON(b, writeFile(b, "window.csv", window)).Compliance...)
	b.ReportMetric(1e16*floats.Distance(got, want, 2)/floats.Norm(want, 2), "e-16-from-a-fresh-solve")
	b.ReportMetric(0, "ns/op")
}

// Each figure is the worst of five: the time from the end of a fault until all is as it should be.
func BenchmarkRecovery(b *testing.B) {
	address, link := freeAddress(b), filepath.Join(b.TempDir(), "port")
	server, port := mosquitto(b, address), plugInAs(b, link)
	daemon := runDaemon(b, external+"rigs: [{name: bench, axes: [z], probes: [{serial: {port: %s}}]}, {name: b, axes: [z], probes: [{mqtt: {topic: t}}]}]", address, link)
	port.send("1,2")
	worst := map[string]float64{}
	timed := func(fault string, lasting time.Duration, end func()) {
		time.Sleep(lasting)
		end()
		began, c := time.Now(), connect(b, address)
		daemon.awaitReadiness("ok")
		c.awaitPresence("online")
		c.awaitProbe("open")
		c.awaitEstimate("pliant/bench/latest", 1)
		worst[fault] = math.Max(worst[fault], time.Since(began).Seconds())
	}
	for i := range 5 {
		stagger := time.Duration(i) * 220 * time.Millisecond
		server.signal(syscall.SIGKILL).exits(-1)
		timed("s-after-restart", 3*time.Second+stagger, func() { server = mosquitto(b, address) })
		server.signal(syscall.SIGSTOP)
		timed("s-after-freeze", 12*time.Second+4*stagger, func() { server.signal(syscall.SIGCONT) })
		must(b, os.Remove(link))
		port.unplug()
		timed("s-after-replug", 3*time.Second+stagger, func() { port = plugInAs(b, link) })
	}
	for fault, seconds := range worst {
		b.ReportMetric(seconds, fault)
	}
	b.ReportMetric(0, "ns/op")
}

func BenchmarkIdle(b *testing.B) {
	for _, rigs := range []int{1, 100} {
		b.Run(fmt.Sprint(rigs, "rigs"), func(b *testing.B) {
			l := startLoaded(b, rigs, 3)
			measure := func(unit string) {
				time.Sleep(3 * time.Second)
				before := l.metric("process_cpu_seconds_total")
				time.Sleep(*loadTime / 3)
				b.ReportMetric(100*(l.metric("process_cpu_seconds_total")-before)/(*loadTime/3).Seconds(), unit)
			}
			measure("%core")
			l.server.signal(syscall.SIGKILL)
			measure("%core-without-broker")
			b.ReportMetric(0, "ns/op")
		})
	}
}
