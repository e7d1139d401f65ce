package mqttsession

import (
	"context"
	"encoding/binary"
	"errors"
	"net"
	"sync"
	"time"

	"github.com/eclipse/paho.mqtt.golang/packets"
)

// directConn is a session's connection, on which messages at QoS 0 bypass paho.
//
// Paho hands each packet from goroutine to goroutine, and writes it with a system
// call of its own. At thousands of messages a second, that costs more than the
// solve. A message at QoS 0 has no id and no answer, so paho need not know of it.
// Paho writes each of its own packets in one call, so the two never interleave.
type directConn struct {
	net.Conn

	writing sync.Mutex
	packets []byte
	// stalled ends the session if a write takes too long. A deadline would not do,
	// since paho clears the connection's after each write of its own.
	stalled *time.Timer
}

func newDirectConn(session *Session, conn net.Conn) *directConn {
	c := &directConn{Conn: conn}
	c.stalled = time.AfterFunc(writeTimeout, func() {
		session.Abort(errors.New("lost the broker: it has stopped reading"))
	})
	c.stalled.Stop()
	context.AfterFunc(session.alive, func() { conn.Close() }) // which frees a write
	return c
}

// publish writes a PUBLISH packet for each payload, all in one call.
func (c *directConn) publish(topic string, payloads [][]byte) error {
	c.writing.Lock()
	defer c.writing.Unlock()
	c.packets = c.packets[:0]
	for _, payload := range payloads {
		c.packets = appendPublish(c.packets, topic, payload)
	}
	c.stalled.Reset(writeTimeout)
	defer c.stalled.Stop()
	_, err := c.Write(c.packets)
	return err
}

// appendPublish follows section 3.3 of MQTT 3.1.1, for QoS 0 without the retain flag.
func appendPublish(packet []byte, topic string, payload []byte) []byte {
	packet = append(packet, packets.Publish<<4)
	packet = binary.AppendUvarint(packet, uint64(2+len(topic)+len(payload)))
	packet = binary.BigEndian.AppendUint16(packet, uint16(len(topic)))
	packet = append(packet, topic...)
	return append(packet, payload...)
}
