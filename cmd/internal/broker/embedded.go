package broker

import (
	"cmp"
	"errors"
	"log/slog"
	"net"
	"strconv"
	"time"

	"github.com/nats-io/nats-server/v2/server"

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
	store   *store
	address string
}

// StartEmbedded starts a broker. Port 0 in its address picks a free one.
func StartEmbedded(config configs.Embedded, logger *slog.Logger) (*Embedded, error) {
	address, err := tryAddress(config.Listen)
	if err != nil {
		return nil, err
	}
	e := &Embedded{address: address.String()}
	if address.IP.IsUnspecified() {
		e.address = net.JoinHostPort("127.0.0.1", strconv.Itoa(address.Port))
	}
	e.store, err = newStore()
	if err != nil {
		return nil, err
	}
	e.server, err = server.NewServer(serverOptions(config, address.Port, e.store.path))
	if err != nil {
		return nil, errors.Join(err, e.store.remove())
	}
	if err := e.start(logger); err != nil {
		return nil, errors.Join(err, e.Close())
	}
	return e, nil
}

// tryAddress listens for a moment, since the server would report a busy port only
// as text in its log.
func tryAddress(address string) (*net.TCPAddr, error) {
	listener, err := net.Listen("tcp", address)
	if err != nil {
		return nil, err
	}
	defer listener.Close()
	return listener.Addr().(*net.TCPAddr), nil
}

func serverOptions(config configs.Embedded, port int, store string) *server.Options {
	host, _, _ := net.SplitHostPort(config.Listen)
	return &server.Options{
		ServerName:         "pliant",
		DontListen:         true, // for NATS's own protocol
		NoSigs:             true,
		MaxConn:            maxConnections,
		JetStream:          true,
		StoreDir:           store,
		JetStreamMaxMemory: storeLimit,
		JetStreamMaxStore:  storeLimit,
		MQTT: server.MQTTOpts{
			Host:     cmp.Or(host, "0.0.0.0"),
			Port:     port,
			Username: config.Username,
			Password: config.Password,
		},
	}
}

func (e *Embedded) start(logger *slog.Logger) error {
	log := newServerLog(logger)
	e.server.SetLogger(log, false, false)
	e.server.Start()
	select {
	case err := <-log.fatal:
		return err
	default:
	}
	if !e.server.ReadyForConnections(startTimeout) {
		return errors.New("the broker did not become ready")
	}
	return nil
}

// Address returns the host and port at which a client on this machine finds the broker.
func (e *Embedded) Address() string { return e.address }

// Close stops the broker and removes its store.
func (e *Embedded) Close() error {
	e.server.Shutdown()
	e.server.WaitForShutdown()
	return e.store.remove()
}
