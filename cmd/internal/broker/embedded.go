package broker

import (
	"cmp"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"os"
	"strconv"
	"time"

	"github.com/nats-io/nats-server/v2/server"
	"golang.org/x/time/rate"

	"example.com/pliant/configs"
)

const (
	// maxConnections keeps descriptors below 1024, where reading a serial port panics.
	maxConnections = 512
	storeLimit     = 256 << 20
	startTimeout   = 20 * time.Second
)

// Embedded is a running MQTT 3.1.1 broker.
type Embedded struct {
	server  *server.Server
	store   string
	address string
}

// StartEmbedded starts a broker. Port 0 in its address picks a free one.
func StartEmbedded(config configs.Embedded, logger *slog.Logger) (*Embedded, error) {
	// The server would report a busy port only as text in its log.
	trial, err := net.Listen("tcp", config.Listen)
	if err != nil {
		return nil, err
	}
	bound := trial.Addr().(*net.TCPAddr)
	trial.Close()
	host, _, _ := net.SplitHostPort(config.Listen)

	// A fresh store, or a retained "online" would outlive a crash.
	store, err := os.MkdirTemp("", "pliant-broker-")
	if err != nil {
		return nil, err
	}
	e := &Embedded{store: store, address: bound.String()}
	if bound.IP.IsUnspecified() {
		e.address = net.JoinHostPort("127.0.0.1", strconv.Itoa(bound.Port))
	}
	e.server, err = server.NewServer(&server.Options{
		ServerName: "pliant", DontListen: true, NoSigs: true, MaxConn: maxConnections,
		JetStream: true, StoreDir: store, JetStreamMaxMemory: storeLimit, JetStreamMaxStore: storeLimit,
		MQTT: server.MQTTOpts{Host: cmp.Or(host, "0.0.0.0"), Port: bound.Port, Username: config.Username, Password: config.Password},
	})
	if err != nil {
		return nil, errors.Join(err, os.RemoveAll(store))
	}
	log := &serverLog{logger: logger, fatal: make(chan error, 1), limit: rate.Sometimes{First: 10, Interval: time.Minute}}
	e.server.SetLogger(log, false, false)
	e.server.Start()
	select {
	case err = <-log.fatal:
	default:
		if !e.server.ReadyForConnections(startTimeout) {
			err = errors.New("the broker did not become ready")
		}
	}
	if err != nil {
		return nil, errors.Join(err, e.Close())
	}
	return e, nil
}

// Address returns the host and port at which a client on this machine finds the broker.
func (e *Embedded) Address() string { return e.address }

// Close stops the broker and removes its store.
func (e *Embedded) Close() error {
	e.server.Shutdown()
	e.server.WaitForShutdown()
	return os.RemoveAll(e.store)
}

// serverLog passes on the server's complaints. A client that it refuses sees
// only EOF, so the log is the one place where the reason shows.
type serverLog struct {
	logger *slog.Logger
	fatal  chan error
	limit  rate.Sometimes
}

func (l *serverLog) Noticef(string, ...any) {}
func (l *serverLog) Debugf(string, ...any)  {}
func (l *serverLog) Tracef(string, ...any)  {}

func (l *serverLog) Warnf(format string, args ...any) { l.Errorf(format, args...) }

func (l *serverLog) Errorf(format string, args ...any) {
	l.limit.Do(func() { l.logger.Warn("the embedded broker reports", "problem", fmt.Sprintf(format, args...)) })
}

func (l *serverLog) Fatalf(format string, args ...any) {
	select {
	case l.fatal <- fmt.Errorf(format, args...):
	default:
	}
}
