//go:build linux

package main

import (
	"bufio"
	"bytes"
	wire "encoding/binary"
	"fmt"
	"io"
	"log/slog"
	"math/rand/v2"
	"net"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	paho "github.com/eclipse/paho.mqtt.golang"
	"github.com/eclipse/paho.mqtt.golang/packets"
	"gonum.org/v1/gonum/floats"

	"example.com/pliant/cmd/internal/player"
)

// The benchmarks share their cores with what they measure, so their own MQTT
// clients are bare sockets.

func dialBare(b *testing.B, address string, subscriptions ...string) (net.Conn, *bufio.Reader) {
	connection, err := net.Dial("tcp", address)
	must(b, err)
	b.Cleanup(func() { connection.Close() })
	reader := bufio.NewReaderSize(connection, 1<<20)
	hello := packets.NewControlPacket(packets.Connect).(*packets.ConnectPacket)
	hello.ProtocolName, hello.ProtocolVersion, hello.CleanSession = "MQTT", 4, true
	requests := []packets.ControlPacket{hello}
	for _, topic := range subscriptions {
		subscribe := packets.NewControlPacket(packets.Subscribe).(*packets.SubscribePacket)
		subscribe.MessageID, subscribe.Topics, subscribe.Qoss = 1, []string{topic}, []byte{0}
		requests = append(requests, subscribe)
	}
	for _, request := range requests {
		must(b, request.Write(connection))
		_, err := packets.ReadPacket(reader)
		must(b, err)
	}
	return connection, reader
}

// generator sends noisy samples of the simulated specimen, each stamped as it leaves.
type generator struct {
	b       *testing.B
	out     *bufio.Writer
	samples []string
	sent    int
	payload []byte
}

func newGenerator(b *testing.B, address string, axes int) *generator {
	connection, _ := dialBare(b, address)
	g, random := &generator{b: b, out: bufio.NewWriterSize(connection, 1<<16)}, rand.New(rand.NewPCG(1, 2))
	list := func(values []float64) string { return strings.ReplaceAll(fmt.Sprintf("%.6g", values), " ", ",") }
	for range 9973 {
		force, displacement := make([]float64, axes), make([]float64, axes)
		for i := range force {
			force[i] = random.NormFloat64()
		}
		for i, row := range player.Compliance()[:axes] {
			displacement[i] = floats.Dot(row[:axes], force) + 1e-5*random.NormFloat64()
		}
		g.samples = append(g.samples, fmt.Sprintf(`,"force":%s,"displacement":%s}`, list(force), list(displacement)))
	}
	return g
}

func (g *generator) send(topic string) {
	g.payload = append(wire.BigEndian.AppendUint16(g.payload[:0], uint16(len(topic))), topic...)
	g.payload = strconv.AppendFloat(append(g.payload, `{"timestamp":`...), float64(time.Now().UnixNano())/1e9, 'f', 6, 64)
	g.payload = append(g.payload, g.samples[g.sent%len(g.samples)]...)
	_, _ = g.out.Write(wire.AppendUvarint([]byte{packets.Publish << 4}, uint64(len(g.payload)))) // Flush reports a failure
	_, _ = g.out.Write(g.payload)
	g.sent++
}

// stream sends to the topics in turn, at a total rate, as evenly as sleeping allows.
func (g *generator) stream(hertz float64, duration time.Duration, topics ...string) {
	began := time.Now()
	for i := range int(hertz * duration.Seconds()) {
		if wait := time.Duration(float64(i)/hertz*1e9) - time.Since(began); wait > 0 {
			must(g.b, g.out.Flush())
			time.Sleep(wait)
		}
		g.send(topics[i%len(topics)])
	}
	must(g.b, g.out.Flush())
}

// observer notes how long after its timestamp each message arrives.
type observer struct {
	mutex sync.Mutex
	lags  []time.Duration
}

func observe(b *testing.B, address, topic string) *observer {
	_, reader := dialBare(b, address, topic)
	o := &observer{}
	go func() {
		for packet := []byte(nil); ; {
			_, _ = reader.ReadByte() // its type; a failure shows below
			length, err := wire.ReadUvarint(reader)
			packet = slices.Grow(packet[:0], int(length))[:length]
			if _, failure := io.ReadFull(reader, packet); err != nil || failure != nil {
				return
			}
			now := float64(time.Now().UnixNano()) / 1e9
			_, rest, _ := bytes.Cut(packet, []byte(`"timestamp":`))
			text, _, _ := bytes.Cut(rest, []byte(","))
			stamp, _ := strconv.ParseFloat(string(text), 64)
			o.mutex.Lock()
			o.lags = append(o.lags, time.Duration((now-stamp)*1e9))
			o.mutex.Unlock()
		}
	}()
	return o
}

func (o *observer) count() int {
	o.mutex.Lock()
	defer o.mutex.Unlock()
	return len(o.lags)
}

// lag returns a quantile, in milliseconds, of the lags from one share of the messages to another.
func (o *observer) lag(quantile, from, to float64) float64 {
	o.mutex.Lock()
	defer o.mutex.Unlock()
	part := slices.Sorted(slices.Values(o.lags[int(from*float64(len(o.lags))):int(to*float64(len(o.lags)))]))
	return 1e3 * part[int(quantile*float64(len(part)-1))].Seconds()
}

// runRelay is the least that a program built on paho can do between two topics.
func runRelay(arguments []string) error {
	client := paho.NewClient(paho.NewClientOptions().AddBroker("tcp://" + arguments[0]).SetLogger(slog.New(slog.DiscardHandler)))
	if token := client.Connect(); token.Wait() && token.Error() != nil {
		return token.Error()
	}
	client.Subscribe("relay/in", 0, func(_ paho.Client, m paho.Message) { client.Publish("relay/out", 0, false, m.Payload()) }).Wait()
	fmt.Println("relaying")
	select {}
}
