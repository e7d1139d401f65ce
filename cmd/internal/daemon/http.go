package daemon

import (
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/http"
	"strings"
	"sync"
	"time"

	"golang.org/x/net/netutil"

	"example.com/pliant/acquire"
	"example.com/pliant/cmd/internal/metrics"
	"example.com/pliant/publish/web"
)

const (
	// maxHTTPConnections keeps descriptors below 1024, where reading a serial port panics.
	maxHTTPConnections = 128
	httpTimeout        = 10 * time.Second
)

// httpServer does nothing if it has no listener.
type httpServer struct {
	listener net.Listener
	server   http.Server
	once     sync.Once
}

// listenHTTP claims the port, so that a busy one shows before anything else starts.
func listenHTTP(address, advice string) (h *httpServer, err error) {
	h = &httpServer{}
	if address != "" {
		h.listener, err = bind("the HTTP server", address, advice, func(address string) (net.Listener, error) {
			return net.Listen("tcp", address)
		})
	}
	return h, err
}

// serve begins to answer, unless it has already.
func (h *httpServer) serve(d *daemon) {
	if h.listener == nil {
		return
	}
	h.once.Do(func() {
		settings := d.config.HTTP
		site := web.NewSite(web.Options{
			Rigs: d.webRigs, BrokerProblem: d.brokerProblem, Token: settings.Token,
			AllowAnonymous: settings.AllowAnonymous || h.listener.Addr().(*net.TCPAddr).IP.IsLoopback(),
		})
		go site.Run(d.running)
		routes := http.NewServeMux()
		routes.Handle("/", site)
		routes.Handle("GET /metrics", d.metrics)
		routes.HandleFunc("GET /healthz", func(w http.ResponseWriter, _ *http.Request) { fmt.Fprintln(w, "ok") })
		routes.HandleFunc("GET /readyz", d.serveReadiness)
		h.server = http.Server{
			Handler: routes, ReadTimeout: httpTimeout, WriteTimeout: httpTimeout, MaxHeaderBytes: 64 << 10,
			ErrorLog: slog.NewLogLogger(d.Logger.Handler(), slog.LevelWarn),
		}
		go func() {
			if err := h.server.Serve(netutil.LimitListener(h.listener, maxHTTPConnections)); !errors.Is(err, http.ErrServerClosed) {
				d.Logger.Error("the HTTP server has stopped", "error", err)
			}
		}()
	})
}

func (h *httpServer) address() string {
	if h.listener == nil {
		return ""
	}
	return h.listener.Addr().String()
}

func (h *httpServer) url() string {
	if h.listener == nil {
		return "off"
	}
	return "http://" + h.address()
}

func (h *httpServer) close() {
	if h.listener != nil {
		_ = h.server.Close()
		h.listener.Close()
	}
}

func (d *daemon) webRigs() (rigs []web.Rig) {
	for _, b := range d.rigs() {
		rigs = append(rigs, b)
	}
	return rigs
}

// brokerProblem is "" if the broker is there, or none is wanted.
func (d *daemon) brokerProblem() string {
	switch {
	case d.config.MQTT.Off:
		return ""
	case !d.ready.Load():
		return "not connected"
	}
	return d.publisher.Problem()
}

func (d *daemon) serveReadiness(w http.ResponseWriter, _ *http.Request) {
	var problems []string
	if !d.ready.Load() {
		problems = append(problems, "the daemon is starting, stopping, or standing by for another")
	} else if problem := d.brokerProblem(); problem != "" {
		problems = append(problems, "broker: "+problem)
	}
	for _, b := range d.rigs() {
		for _, probe := range b.Status().Probes {
			if probe.State != string(acquire.Open) {
				problems = append(problems, fmt.Sprintf("%s: %s is %s: %s", b.Name(), probe.Name, probe.State, probe.Problem))
			}
		}
	}
	if problems != nil {
		http.Error(w, strings.Join(problems, "\n"), http.StatusServiceUnavailable)
		return
	}
	fmt.Fprintln(w, "ok")
}

func (d *daemon) snapshot() metrics.Snapshot {
	snapshot := metrics.Snapshot{HasBroker: !d.config.MQTT.Off, BrokerUp: d.brokerProblem() == ""}
	for _, b := range d.rigs() {
		snapshot.Rigs = append(snapshot.Rigs, metrics.Rig{Status: b.Status(), Latest: b.Latest()})
	}
	return snapshot
}
