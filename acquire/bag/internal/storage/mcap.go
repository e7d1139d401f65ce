package storage

import (
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"math"
)

// mcapMagic begins an MCAP file. The format is specified at https://mcap.dev/spec.
const mcapMagic = "\x89MCAP0\r\n"

// The kinds of record that matter here. Others are skipped.
const (
	mcapFooter  = 0x02
	mcapSchema  = 0x03
	mcapChannel = 0x04
	mcapMessage = 0x05
	mcapChunk   = 0x06
)

// maxMCAPRecord is far more than a writer, which builds a record in memory, can
// produce. It tells most damaged lengths from a file that was cut short.
const maxMCAPRecord = 1 << 36

type mcapReader struct {
	*Reader
	types    map[uint64]string  // by the schema's id
	handlers map[uint64]Handler // by the channel's id
}

func (r *Reader) readMCAP(source io.Reader) error {
	m := mcapReader{Reader: r, types: map[uint64]string{}, handlers: map[uint64]Handler{}}
	f := &file{source: source}
	if err := skip(f, int64(len(mcapMagic))); err != nil {
		return err
	}
	for {
		start := f.offset
		op, body, err := nextMCAPRecord(f)
		switch {
		case err != nil:
		case op == mcapFooter:
			if err = skip(f, body.N+int64(len(mcapMagic))); err == nil {
				return nil
			}
		case op == 0: // a power cut leaves zeros where records were to be
			return ErrCutShort
		case op == mcapChunk:
			err = m.chunk(body)
		default:
			err = m.record(op, body)
		}
		if err != nil {
			return f.explain(start, err)
		}
	}
}

func nextMCAPRecord(source io.Reader) (op uint64, body *io.LimitedReader, err error) {
	f := fields{source: source}
	op = f.unsigned(1)
	length := f.length(8, maxMCAPRecord)
	return op, &io.LimitedReader{R: source, N: length}, f.err
}

// record reads to the end of any record but a chunk.
func (m mcapReader) record(op uint64, body *io.LimitedReader) error {
	f := fields{source: body}
	switch op {
	case mcapSchema:
		id := f.unsigned(2)
		m.types[id] = f.name()
	case mcapChannel:
		id := f.unsigned(2)
		schema := f.unsigned(2)
		channel := Channel{Type: m.types[schema], Topic: f.name(), Encoding: f.name()}
		if f.err == nil {
			m.handlers[id] = m.Subscribe(channel)
		}
	case mcapMessage:
		return m.message(body)
	}
	if f.err != nil {
		return f.err
	}
	return skip(body, body.N)
}

func (m mcapReader) message(body *io.LimitedReader) error {
	f := fields{source: body}
	id := f.unsigned(2)
	f.unsigned(4) // the sequence number
	received := f.unsigned(8)
	f.unsigned(8) // the time of publication
	if f.err != nil {
		return f.err
	}
	handler, known := m.handlers[id]
	if !known {
		return fmt.Errorf("a message is on channel %d, which was never declared", id)
	}
	return m.deliver(handler, int64(received), body, body.N)
}

func (m mcapReader) chunk(body *io.LimitedReader) error {
	f := fields{source: body}
	f.unsigned(8) // the time of the first message
	f.unsigned(8) // and of the last
	plainSize := f.length(8, math.MaxInt64)
	storedSum := uint32(f.unsigned(4))
	compression := f.name()
	storedSize := f.length(8, body.N)
	if f.err != nil {
		return f.err
	}
	plain, err := m.decompressors.chunk(compression, io.LimitReader(body, storedSize))
	if err != nil {
		return err
	}
	sum := crc32.NewIEEE()
	records := &io.LimitedReader{R: io.TeeReader(plain, sum), N: plainSize}
	for records.N > 0 {
		op, record, err := nextMCAPRecord(records)
		if err == nil && op == 0 {
			err = errors.New("a chunk holds zeros in place of a record")
		}
		if err == nil {
			err = m.record(op, record)
		}
		if err != nil {
			return err
		}
	}
	if storedSum != 0 && sum.Sum32() != storedSum {
		return errors.New("the chunk fails its checksum")
	}
	return skip(body, body.N)
}
