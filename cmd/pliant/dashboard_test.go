//go:build linux

package main

import (
	"encoding/csv"
	"fmt"
	"math"
	"net"
	"net/http"
	"net/http/httptest"
	"regexp"
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/chromedp/chromedp"
	"gonum.org/v1/gonum/floats"

	"example.com/pliant/cmd/internal/player"
	"example.com/pliant/publish"
)

func TestTheDashboardFollowsTheDemo(t *testing.T) {
	p := browse(t, "about:blank")
	demo := pliant(t, "demo", "--mqtt-listen", freeAddress(t), "--http-listen", freeAddress(t))
	demo.stdout.await(t, "Ctrl-C")
	p.do(chromedp.Navigate(regexp.MustCompile(`http://\S+`).FindString(demo.stdout.String())))
	p.shows("#verdict", "Measured in every direction")
	p.shows("#history text", "mm/N")
	eventually(t, "a history of each axis", func() bool { return p.count("#history polyline.series-2") > 0 })
	p.photograph("demo")

	demo.signal(syscall.SIGSTOP)
	p.shows("#headline", "Connection lost")
	p.photograph("lost")
	demo.signal(syscall.SIGCONT)
	p.shows("#headline", "Measured")
	demo.signal(syscall.SIGINT).exits(0)
	p.shows("#headline", "Connection lost")
}

// pushes returns samples of the simulated specimen on its first n axes, of which only some are pushed.
func pushes(n, pushed int) (lines []string) {
	for i := range 300 {
		force, displacement := make([]float64, n), make([]float64, n)
		for j := range pushed {
			force[j] = []float64{5, 4, 3, 0.2, 0.15, 0.25}[j] * math.Sin(float64(i*(j+2))/17+float64(j))
		}
		for j, row := range player.Compliance()[:n] {
			displacement[j] = floats.Dot(row[:n], force) + 2e-5*math.Sin(float64(i*i+j))
		}
		lines = append(lines, line(slices.Concat(force, displacement)...))
	}
	return lines
}

func TestTheDashboardShowsOneThreeAndSixAxes(t *testing.T) {
	one, three, six := plugIn(t), plugIn(t), plugIn(t)
	daemon := runDaemon(t, `mqtt: off
rigs:
  - {name: bench, stale_after: 1h, estimator: {noise_floor: 0.05}, probes: [{serial: {port: %s}, force: {unit: N}, displacement: {unit: m}}]}
  - {name: stand, axes: [z], stale_after: 2s, probes: [{serial: {port: %s}, force: {unit: N}, displacement: {unit: m}}]}
  - name: wrist
    axes: [x, y, z, rx, ry, rz]
    stale_after: 1h
    estimator: {noise_floor: 0.05, characteristic_length: 50 mm}
    probes: [{serial: {port: %s}, force: {unit: [N, Nm]}, displacement: {unit: [m, rad]}}]
  - {name: unplugged, probes: [{serial: {port: /dev/absent}}]}`, three.port(), one.port(), six.port())
	p := browse(t, "http://"+daemon.address)
	p.shows("#verdict", "Waiting for samples")
	three.send(pushes(3, 0)...)
	p.shows("#verdict", "Nothing measured")
	p.photograph("three-unexcited")

	three.send(pushes(3, 2)...)
	p.shows("#verdict", "Measured in 2 of 3 directions")
	p.shows("#advice", "Push along z next")
	p.shows("#matrix caption", "in mm/N")
	p.shows("#matrix td", "2.000±")
	p.shows("#excitation text", "noise floor, 0.0500 N")
	p.shows("#fit text", "mm")
	p.shows("#ellipsoids text", "2.13, 1.08 mm/N") // the singular values of the first two columns
	if p.count("td.unmeasured") != 3 || p.count("#ellipsoids .dashed") == 0 || p.count("#fit .dots") != 3 {
		t.Error("measured and unmeasured are not told apart")
	}
	p.photograph("three-partial")
	light := p.evaluate("getComputedStyle(document.body).backgroundColor")

	six.send(pushes(6, 5)...)
	p.press("wrist")
	p.shows("#advice", "Push along rz next")
	p.shows("#matrix th", "rzper N·m")
	p.shows("#ellipsoids text", "mrad/N·m")
	p.shows("#fit text", "rz")
	if p.count("#matrix td") != 36 || p.count("td.unmeasured") != 6 {
		t.Error("the matrix is not six by six")
	}
	p.photograph("six")
	p.look(768, 1024, "dark")
	if p.photograph("six-tablet-dark"); p.evaluate("getComputedStyle(document.body).backgroundColor") == light {
		t.Error("dark looks like light")
	}
	p.look(390, 800, "light")
	p.photograph("six-phone")

	p.look(1024, 768, "light")
	one.send(pushes(1, 1)...)
	p.press("stand")
	p.shows("#matrix-note", "a stiffness of 0.500")
	p.shows("#headline", "Stale")
	p.photograph("one-stale")
	p.press("unplugged")
	p.shows("#headline", "A probe is down")
	p.shows("#probes", "no such device")
	if p.photograph("unplugged"); p.text("#matrix td") != "" {
		t.Error("another rig's matrix is on show")
	}
}

func TestTheDashboardsCommandsWorkByKeyboardAndOnlyFromItself(t *testing.T) {
	port, d := plugIn(t), &running{address: freeAddress(t)}
	d.file = writeFile(t, "rig.yaml", fmt.Sprintf(`{mqtt: off, http: {listen: %s, token: hunter2},
  rigs: {name: bench, axes: z, stale_after: 1h, probes: {serial: {port: %s}}}}`, d.address, port.port()))
	p := browse(t, "http://"+d.start(t).address)
	port.send(slices.Repeat([]string{"1,-2", "2,-4.01"}, 20)...)
	p.shows("#headline", "Do not trust")
	p.shows("#warnings", "The specimen moves against the force")
	p.photograph("warning")

	p.press("Pause")
	p.shows("dialog label", "token")
	p.do(chromedp.KeyEvent("hunter2\r"))
	p.shows("#headline", "Paused")
	p.press("Resume")
	p.shows("#reply", "Samples enter the window")
	p.press("Reset")
	p.shows("#headline", "Waiting")
	p.press("Tare")
	p.shows("#headline", "Taring")
	port.send(atRest...)
	p.shows("#reply", "the force noise is 0.1")

	open := runDaemon(t, "mqtt: off\n"+serialRig, "/dev/absent")
	other := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		fmt.Fprint(w, "<!doctype html><title>Another page</title>")
	}))
	defer other.Close()
	p.do(chromedp.Navigate(other.URL))
	p.evaluate(`fetch('http://` + open.address + `/api/rigs/bench/commands/pause', {method: 'POST', mode: 'no-cors'}).catch(() => {})`)
	if state := open.statuses()[0].State; state != publish.Waiting {
		t.Errorf("another page made the rig %s", state)
	}
}

func TestNamesAndDeviceTextStayText(t *testing.T) {
	const markup, formula = "<img src=x>", `=1+1;@a,"b"`
	port, gauge := plugIn(t), plugIn(t)
	daemon := runDaemon(t, `mqtt: off
rigs:
  - {name: bench, axes: ['%s', '%s'], stale_after: 1h, probes: {serial: {port: %s}, force: {unit: N}, displacement: {unit: m}}}
  - {name: stand, axes: z, probes: [{serial: {port: %s, reopen_after: off}, format: mark10}, {serial: {port: /dev/absent}, displacement: {}}]}`,
		markup, formula, port.port(), gauge.port())
	gauge.send(slices.Repeat([]string{"*<img>"}, 20)...)
	port.send(pushes(2, 2)...)
	daemon.awaitEstimates(300)
	p := browse(t, "http://"+daemon.address)
	p.shows("#matrix th", markup+"|"+formula)
	p.shows("#fit text", markup[:8])

	window := p.evaluate("fetch(document.getElementById('download-window').href).then(r => r.text())")
	rows, err := csv.NewReader(strings.NewReader(window)).ReadAll()
	if must(t, err); len(rows) != 301 || regexp.MustCompile(`[=+@;"<]`).MatchString(strings.Join(rows[0], "")) {
		t.Errorf("the window has %d rows, under %q", len(rows), rows[0])
	}
	live := decode[publish.Message](t, p.evaluate("fetch(document.getElementById('download-estimate').href).then(r => r.text())"))
	wantMatrix(t, solveJSON(t, writeFile(t, "window.csv", window)).Compliance, 1e-16, slices.Concat(live.Compliance...)...)

	p.press("stand")
	if p.shows("#probes", "*<img>"); p.count("img") > 0 {
		t.Error("text became markup")
	}
}

func TestBrowsersThatReadNothingHoldUpNoRig(t *testing.T) {
	t.Parallel()
	port := plugIn(t)
	daemon := runDaemon(t, "mqtt: off\nrigs: [{name: bench, axes: [z], window: {samples: 1000000}, probes: [{serial: {port: %s}}]}]", port.port())
	samples := slices.Repeat([]string{"0.1234567890123456,0.2469135780246912"}, 50_000)
	port.send(samples...)
	daemon.awaitEstimates(50_000)
	for _, path := range append(slices.Repeat([]string{"/dashboard/events"}, 40), "/api/rigs/bench/window") {
		connection, err := net.Dial("tcp", daemon.address)
		must(t, err)
		defer connection.Close()
		must(t, connection.(*net.TCPConn).SetReadBuffer(1))
		fmt.Fprintf(connection, "GET %s HTTP/1.1\r\nHost: %s\r\n\r\n", path, daemon.address)
	}
	port.send(samples...)
	daemon.awaitEstimates(100_000)
	daemon.signal(syscall.SIGTERM).exits(0)
}
