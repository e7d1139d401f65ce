// Package storage takes the messages out of the files in which ROS stores them:
// MCAP, rosbag2's SQLite, and the bags of ROS 1. It does not look inside a message.
//
// A file is read once, from the front, and no index is used. That is what lets a
// file which was cut short give all that it holds. Chunks are decompressed as
// streams, and a message that nobody wants is never held in memory.
package storage

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"io"

	"example.com/pliant/acquire/bag/internal/sqlite"
)

// MaxMessage bounds a message that is wanted. A TFMessage of 5,000 frames fits.
const MaxMessage = 1 << 20

// bufferSize is that of each buffered reader.
const bufferSize = 64 << 10

// ErrCutShort is returned for a file that ends early. The messages before its end were delivered.
var ErrCutShort = errors.New("the file is cut short")

// Channel is a stream of messages of one type on one topic.
type Channel struct {
	Topic, Type string
	// Encoding is "cdr" for ROS 2 and "ros1" for ROS 1. MCAP allows others.
	Encoding string
}

// Handler takes the messages of one channel.
type Handler interface {
	// Wanted reports whether Message needs the data.
	Wanted() bool
	// Message delivers a message, with the time of its receipt in ns. The data
	// are valid only during the call. They are nil if they are not wanted, or are
	// longer than MaxMessage.
	Message(received int64, data []byte)
}

// Reader reads files, and hands their messages to handlers.
type Reader struct {
	// Subscribe returns the handler for a channel. It may be asked about a channel many times.
	Subscribe func(Channel) Handler

	decompressors decompressors
	buffer        []byte
}

// Close releases the decompressors.
func (r *Reader) Close() { r.decompressors.close() }

// Recognize reports whether a file that begins with start is one that [Reader.Read]
// takes. It sees through zstd if start holds the first block, which takes up to 129 KiB.
func Recognize(start []byte) bool {
	if bytes.HasPrefix(start, []byte(zstdMagic)) {
		start = decompressedStart(start)
	}
	for _, magic := range []string{mcapMagic, rosbagPrefix, sqlite.Magic} {
		if bytes.HasPrefix(start, []byte(magic)) {
			return true
		}
	}
	return false
}

// Read reads one file of any kind, which may be compressed as a whole with zstd.
// It returns the name of the kind, even with an error.
func (r *Reader) Read(ctx context.Context, source io.Reader) (kind string, err error) {
	buffered := bufio.NewReaderSize(cancelable{ctx, source}, bufferSize)
	if hasPrefix(buffered, zstdMagic) {
		decoder, err := newZstd(buffered)
		if err != nil {
			return "", err
		}
		defer decoder.Close()
		buffered = bufio.NewReaderSize(decoder, bufferSize)
	}
	switch {
	case hasPrefix(buffered, mcapMagic):
		return "MCAP", r.readMCAP(buffered)
	case hasPrefix(buffered, rosbagPrefix):
		return "ROS 1 bag", r.readRosbag(buffered)
	case hasPrefix(buffered, sqlite.Magic):
		return sqliteKind, r.readSpooledDB3(ctx, buffered)
	}
	if _, err := buffered.Peek(len(sqlite.Magic)); isEnd(err) {
		return "", ErrCutShort
	} else if err != nil {
		return "", err
	}
	return "", errors.New("this is not MCAP, a ROS 1 bag or a rosbag2 database")
}

func hasPrefix(source *bufio.Reader, prefix string) bool {
	start, _ := source.Peek(len(prefix))
	return string(start) == prefix
}

// deliver passes the next length bytes of source to a handler, as one message.
func (r *Reader) deliver(handler Handler, received int64, source io.Reader, length int64) error {
	if !handler.Wanted() || length > MaxMessage {
		if err := skip(source, length); err != nil {
			return err
		}
		handler.Message(received, nil)
		return nil
	}
	if int(length) > len(r.buffer) {
		r.buffer = make([]byte, length)
	}
	if _, err := io.ReadFull(source, r.buffer[:length]); err != nil {
		return err
	}
	handler.Message(received, r.decompressors.message(r.buffer[:length]))
	return nil
}
