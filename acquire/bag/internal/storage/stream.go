package storage

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
)

// maxName bounds the name of a topic, a type or an encoding.
const maxName = 4096

// cancelable is a reader that fails once its context has ended.
type cancelable struct {
	ctx    context.Context
	source io.Reader
}

func (c cancelable) Read(p []byte) (int, error) {
	if err := c.ctx.Err(); err != nil {
		return 0, err
	}
	return c.source.Read(p)
}

// file is a reader that knows how far it has come, and whether it has met the end.
type file struct {
	source io.Reader
	offset int64
	ended  bool
}

func (f *file) Read(p []byte) (int, error) {
	n, err := f.source.Read(p)
	f.offset += int64(n)
	f.ended = f.ended || (n == 0 && isEnd(err))
	return n, err
}

// explain says what an error in the record at the given offset means. Whatever a
// decompressor makes of a stream that stops, the cause is the end of the file.
func (f *file) explain(record int64, err error) error {
	switch {
	case errors.Is(err, context.Canceled):
		return err
	case f.ended || errors.Is(err, ErrCutShort):
		return ErrCutShort
	case isEnd(err):
		err = errors.New("its contents do not fit its length")
	}
	return fmt.Errorf("the record at byte %d is damaged: %w", record, err)
}

func isEnd(err error) bool { return errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) }

func skip(source io.Reader, length int64) error {
	if length == 0 {
		return nil
	}
	_, err := io.CopyN(io.Discard, source, length)
	return err
}

// fields reads little-endian values one after another, and remembers the first fault.
type fields struct {
	source  io.Reader
	err     error
	scratch [8]byte
}

func (f *fields) unsigned(size int) uint64 {
	clear(f.scratch[:])
	if f.err == nil {
		_, f.err = io.ReadFull(f.source, f.scratch[:size])
	}
	return binary.LittleEndian.Uint64(f.scratch[:])
}

// length reads a length of size bytes, which may be no more than limit.
func (f *fields) length(size int, limit int64) int64 {
	length := f.unsigned(size)
	if f.err == nil && length > uint64(limit) {
		f.err = fmt.Errorf("it gives a length of %d bytes, where at most %d are possible", length, limit)
	}
	if f.err != nil {
		return 0
	}
	return int64(length)
}

// prefixed reads a 32-bit length, and that many bytes.
func (f *fields) prefixed(limit int64) []byte {
	data := make([]byte, f.length(4, limit))
	if f.err == nil {
		_, f.err = io.ReadFull(f.source, data)
	}
	return data
}

func (f *fields) name() string { return string(f.prefixed(maxName)) }
