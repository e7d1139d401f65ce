package window

import "example.com/pliant/estimator"

// queue is a first-in, first-out list of blocks that yields their joint summary
// in a constant number of joins, without ever taking one summary out of another.
//
// It is a queue of two stacks whose reversal is spread over its operations. The
// blocks form three runs, oldest first:
//
//	early   each block's summary reaches to the end of early
//	middle  each covers just its own block; middleSum covers the run
//	late    likewise, with lateSum; new blocks join here
//
// A cursor walks from the end of middle to the front, and extends each summary
// that it passes to the end of middle. When it is done, all of that is the new
// early, and late becomes middle. At two steps an operation, the cursor has left
// middle well before early can run out.
type queue struct {
	front, back *block

	middleSum, lateSum estimator.Summary
	lateBlocks         int

	cursor   *block // the next block to extend, or nil
	inMiddle int    // how many blocks of middle the cursor has yet to extend
}

func (q *queue) push(b *block) {
	b.older = q.back
	if q.back == nil {
		q.front = b
	} else {
		q.back.newer = b
	}
	q.back = b
	must(q.lateSum.Extend(&b.summary))
	q.lateBlocks++
	q.step()
	q.step()
}

// pop removes the oldest block. The queue must not be empty.
func (q *queue) pop() *block {
	b := q.front
	q.front = b.newer
	if q.front == nil {
		q.back = nil
	} else {
		q.front.older = nil
	}
	if q.cursor == b {
		q.cursor = nil
	}
	q.step()
	q.step()
	return b
}

// summarize sets dst to the summary of every block in the queue.
func (q *queue) summarize(dst *estimator.Summary) {
	dst.Reset()
	if q.front == nil {
		return
	}
	dst.Set(&q.front.summary)
	if q.cursor != nil {
		must(dst.Extend(&q.middleSum))
	}
	must(dst.Extend(&q.lateSum))
}

func (q *queue) step() {
	switch {
	case q.cursor == nil && q.lateBlocks == 0:
		return
	case q.cursor == nil:
		// The last block of the new middle reaches to its end already.
		q.middleSum, q.lateSum = q.lateSum, q.middleSum
		q.lateSum.Reset()
		q.cursor = q.back
		q.inMiddle = q.lateBlocks - 1
		q.lateBlocks = 0
	case q.inMiddle > 0:
		must(q.cursor.summary.Extend(&q.cursor.newer.summary))
		q.inMiddle--
	default:
		must(q.cursor.summary.Extend(&q.middleSum))
	}
	q.cursor = q.cursor.older
}
