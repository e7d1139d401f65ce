package mqtt

import (
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"example.com/pliant/publish"
)

func TestTheNewestWinsAndEveryDropIsCounted(t *testing.T) {
	for name, c := range map[string]struct {
		offline, capped bool
		count           uint64
		others          int64
		pause           time.Duration
		first           uint64
		want            publish.Counters
	}{
		"a burst":         {count: 5000, first: 1},
		"a flood":         {count: maxQueued + 7, first: 8, want: publish.Counters{DroppedBacklog: 7}},
		"another's flood": {count: fairShare + 7, others: maxQueued, first: 8, want: publish.Counters{DroppedBacklog: 7}},
		"a slow broker":   {count: 10, pause: time.Minute, first: 10, want: publish.Counters{DroppedBacklog: 9}},
		"a cap":           {capped: true, count: 10, first: 10, want: publish.Counters{DroppedRate: 9}},
		"no broker":       {offline: true, count: 10, want: publish.Counters{DroppedOffline: 10}},
	} {
		synctest.Test(t, func(t *testing.T) {
			o := outbox{online: !c.offline, newestOnly: c.capped, everyones: new(atomic.Int64)}
			o.everyones.Store(c.others)
			for seq := range c.count {
				o.put(&publish.Message{Seq: seq + 1})
			}
			time.Sleep(c.pause)
			var first uint64
			if message := o.take().message; message != nil {
				first = message.Seq
			}
			if first != c.first || o.counters != c.want || o.newest().Seq != c.count {
				t.Errorf("%s: took %d with %+v", name, first, o.counters)
			}
		})
	}
}
