package mqtt

import (
	"errors"
	"net"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	paho "github.com/eclipse/paho.mqtt.golang"
	"github.com/eclipse/paho.mqtt.golang/packets"

	"example.com/pliant/acquire"
)

// Package main tests this transport against real brokers. Here are the two
// things that they cannot readily be made to do.

// refuseSubscriptions serves one client.
func refuseSubscriptions(listener net.Listener) {
	connection, err := listener.Accept()
	for err == nil {
		var request packets.ControlPacket
		request, err = packets.ReadPacket(connection)
		switch request := request.(type) {
		case *packets.ConnectPacket:
			err = packets.NewControlPacket(packets.Connack).Write(connection)
		case *packets.SubscribePacket:
			reply := packets.NewControlPacket(packets.Suback).(*packets.SubackPacket)
			reply.MessageID, reply.ReturnCodes = request.MessageID, []byte{refused}
			err = reply.Write(connection)
		}
	}
}

func TestARefusedSubscriptionIsAnError(t *testing.T) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer listener.Close()
	go refuseSubscriptions(listener)
	transport := Transport{Client: paho.NewClientOptions().AddBroker("tcp://" + listener.Addr().String()), Topic: "lab/a"}
	if err := transport.Receive(t.Context(), tally{}); !strings.Contains(err.Error(), "lab/a: the broker refused") {
		t.Error(err)
	}
}

// tally counts frames, and rejections by cause.
type tally map[acquire.Cause]int

func (t tally) Opened()                 {}
func (t tally) Frame(time.Time, []byte) { t["frame"]++ }
func (t tally) Reject(err error) {
	rejection, _ := errors.AsType[*acquire.Rejection](err)
	t[rejection.Cause]++
}

type liveMessage struct{ paho.Message }

func (liveMessage) Payload() []byte { return []byte("1,2") }
func (liveMessage) Retained() bool  { return false }

func TestAFullInboxCountsAndNeverBlocks(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		in, counts := newInbox(), tally{}
		for range maxQueued + 7 {
			in.put(nil, liveMessage{})
		}
		in.deliver(counts)
		for range 3 { // the last finds the first still waiting
			in.put(nil, liveMessage{})
			time.Sleep(maxWait)
		}
		in.deliver(counts)
		if counts["frame"] != maxQueued+2 || counts[acquire.Overflow] != 8 || in.bytes != 0 {
			t.Errorf("counted %v, with %d bytes left", counts, in.bytes)
		}
	})
}
