package table

import (
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"slices"
	"strings"
)

// blockSize is how many bytes are read at a time.
const blockSize = 64 << 10

// rawLines cuts a stream into lines. They are parts of one string for each block
// that is read, so that a line costs no allocation.
//
// CR, LF and both end a line, and so does the CR CR LF that comes of converting a file twice.
type rawLines struct {
	source  io.Reader
	maxLine int

	// block holds whole lines, and pending the bytes that have been read after them.
	block   string
	pending []byte
	// isASCII and hasCR describe the block.
	isASCII, hasCR bool

	ended, tooLong bool
	err            error
}

func (r *rawLines) next() (text string, found bool) {
	if r.tooLong || (r.block == "" && !r.fill()) {
		return "", false
	}
	end := r.findEnd()
	if end > r.maxLine {
		r.tooLong = true
		return "", false
	}
	text = r.block[:end]
	switch rest := r.block[end:]; {
	case r.hasCR && strings.HasPrefix(rest, "\r\n"):
		r.block = rest[2:]
	case r.hasCR && strings.HasPrefix(rest, "\r\r\n"):
		r.block = rest[3:]
	default:
		r.block = rest[min(1, len(rest)):]
	}
	return text, true
}

// findEnd returns the length of the block's first line.
func (r *rawLines) findEnd() int {
	text := r.block
	if r.hasCR {
		if end := strings.IndexByte(text, '\r'); end >= 0 {
			text = text[:end]
		}
	}
	if end := strings.IndexByte(text, '\n'); end >= 0 {
		return end
	}
	return len(text)
}

// fill reads until it has a whole line, or the rest of the stream.
func (r *rawLines) fill() bool {
	whole := 0
	for whole == 0 && !r.ended {
		searched := max(len(r.pending)-len("\r\r\n"), 0)
		if searched > r.maxLine {
			r.tooLong = true
			return false
		}
		r.readMore()
		if end := endOfLastLine(r.pending[searched:]); end > 0 {
			whole = searched + end
		}
	}
	if r.ended && r.err == nil {
		whole = len(r.pending)
	}
	r.block = string(r.pending[:whole])
	r.isASCII = isASCII(r.pending[:whole])
	r.hasCR = strings.IndexByte(r.block, '\r') >= 0
	r.pending = r.pending[:copy(r.pending, r.pending[whole:])]
	return whole > 0
}

func (r *rawLines) readMore() {
	r.pending = slices.Grow(r.pending, blockSize)
	count, err := r.source.Read(r.pending[len(r.pending):][:blockSize])
	r.pending = r.pending[:len(r.pending)+count]
	r.ended = err != nil
	if !errors.Is(err, io.EOF) {
		r.err = err
	}
}

// endOfLastLine leaves out up to two final CRs, since an LF may yet follow them.
func endOfLastLine(data []byte) int {
	for range 2 {
		data = bytes.TrimSuffix(data, []byte("\r"))
	}
	return bytes.LastIndexAny(data, "\r\n") + 1
}

func isASCII(data []byte) bool {
	var bits uint64
	for ; len(data) >= 8; data = data[8:] {
		bits |= binary.LittleEndian.Uint64(data)
	}
	for _, b := range data {
		bits |= uint64(b)
	}
	return bits&0x8080808080808080 == 0
}
