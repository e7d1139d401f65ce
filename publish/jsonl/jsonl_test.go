package jsonl_test

import (
	"context"
	"encoding/json"
	"strings"
	"testing"

	"example.com/pliant/publish"
	"example.com/pliant/publish/jsonl"
)

func TestAReaderThatFallsBehindLosesTheOldestWholeLines(t *testing.T) {
	sink, subject := jsonl.NewSink(), publish.Subject{Rig: strings.Repeat("x", 100_000)}
	for seq := range uint64(200) {
		sink.Publish(&publish.Message{Subject: subject, Seq: seq + 1})
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	var out strings.Builder
	if err := sink.Run(ctx, &out); err != nil {
		t.Fatal(err)
	}
	seq := sink.Dropped()
	for line := range strings.Lines(out.String()) {
		var m publish.Message
		if seq++; json.Unmarshal([]byte(line), &m) != nil || m.Seq != seq {
			t.Fatalf("got %.50s… in place of number %d", line, seq)
		}
	}
	if seq != 200 || sink.Dropped() == 0 {
		t.Errorf("the last is %d, with %d dropped", seq, sink.Dropped())
	}
}
