package daemon

import (
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/http"
	"time"

	"golang.org/x/net/netutil"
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

func (h *httpServer) serve(logger *slog.Logger) {
	if h.listener == nil {
		return
	}
	routes := http.NewServeMux()
	routes.HandleFunc("GET /healthz", func(w http.ResponseWriter, _ *http.Request) { fmt.Fprintln(w, "ok") })
	h.server = http.Server{Handler: routes, ReadTimeout: httpTimeout, WriteTimeout: httpTimeout}
	go func() {
		if err := h.server.Serve(netutil.LimitListener(h.listener, maxHTTPConnections)); !errors.Is(err, http.ErrServerClosed) {
			logger.Error("the HTTP server has stopped", "error", err)
		}
	}()
}

func (h *httpServer) address() string {
	if h.listener == nil {
		return "off"
	}
	return h.listener.Addr().String()
}

func (h *httpServer) close() {
	if h.listener != nil {
		_ = h.server.Close()
		h.listener.Close()
	}
}
