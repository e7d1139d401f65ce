package mqtt

import (
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"example.com/pliant/publish"
)

func putEstimates(o *outbox, count uint64) {
	for seq := range count {
		o.put(&publish.Message{Seq: seq + 1})
	}
}

func TestTheNewestWinsAndEveryDropIsCounted(t *testing.T) {
	for name, c := range map[string]struct {
		offline        bool
		maxRate        float64
		count          uint64
		queuedByOthers int64
		wait           time.Duration
		wantFirst      uint64
		want           publish.Counters
	}{
		"a burst": {count: 5000, wantFirst: 1},
		"a flood": {count: maxQueued + 7, wantFirst: 8, want: publish.Counters{DroppedBacklog: 7}},
		"another rig's flood": {
			count: fairShare + 7, queuedByOthers: maxQueued, wantFirst: 8, want: publish.Counters{DroppedBacklog: 7},
		},
		"a slow broker": {count: 10, wait: time.Minute, wantFirst: 10, want: publish.Counters{DroppedBacklog: 9}},
		"a cap":         {maxRate: 1, count: 10, wantFirst: 10, want: publish.Counters{DroppedRate: 9}},
		"no broker":     {offline: true, count: 10, want: publish.Counters{DroppedOffline: 10}},
	} {
		synctest.Test(t, func(t *testing.T) {
			o := newOutbox(new(atomic.Int64), false)
			o.totalQueued.Store(c.queuedByOthers)
			o.setOnline(!c.offline)
			if err := o.setMaxRate(c.maxRate); err != nil {
				t.Fatal(err)
			}
			putEstimates(o, c.count)
			time.Sleep(c.wait)

			var first uint64
			if batch := o.take(nil); len(batch) > 0 {
				first = batch[0].message.Seq
			}
			if first != c.wantFirst || o.counters != c.want {
				t.Errorf("%s: took number %d with %+v, want %d with %+v", name, first, o.counters, c.wantFirst, c.want)
			}
			if newest := o.newest().Seq; newest != c.count {
				t.Errorf("%s: the newest is number %d, want %d", name, newest, c.count)
			}
		})
	}
}

func TestABlockingOutboxLosesNothingToASlowBroker(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		const count = 10 * fairShare
		o := newOutbox(new(atomic.Int64), true)
		o.setOnline(true)
		go putEstimates(o, count)

		for want := uint64(1); want <= count; {
			time.Sleep(2 * maxWait)
			for _, next := range o.take(nil) {
				if next.message.Seq != want {
					t.Fatalf("took number %d, want %d", next.message.Seq, want)
				}
				want++
			}
		}
	})
}

func TestABlockingOutboxDoesNotWaitForALostBroker(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		const count = 2 * fairShare
		o := newOutbox(new(atomic.Int64), true)
		o.setOnline(true)
		time.AfterFunc(time.Second, func() { o.setOnline(false) })
		putEstimates(o, count)
		if got := o.counters.DroppedOffline; got != count {
			t.Errorf("counted %d as dropped, want %d", got, count)
		}
	})
}
