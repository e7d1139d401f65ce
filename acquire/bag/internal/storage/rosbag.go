package storage

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"time"
)

// A bag of ROS 1 begins with a line that gives its version. The format is
// specified at https://wiki.ros.org/Bags/Format/2.0.
const (
	rosbagPrefix  = "#ROSBAG V"
	rosbagVersion = "2.0\n"
)

// The kinds of record that matter here. Others are skipped.
const (
	rosbagMessage    = 2
	rosbagFileHeader = 3
	rosbagChunk      = 5
	rosbagChunkInfo  = 6
	rosbagConnection = 7
)

// maxRosbagHeader bounds a record's header, and a connection's description.
const maxRosbagHeader = 4 << 20

type rosbagReader struct {
	*Reader
	handlers map[uint64]Handler // by the connection's id
}

func (r *Reader) readRosbag(source io.Reader) error {
	b := rosbagReader{Reader: r, handlers: map[uint64]Handler{}}
	f := &file{source: source}
	line := make([]byte, len(rosbagPrefix+rosbagVersion))
	if _, err := io.ReadFull(f, line); err != nil {
		return f.explain(0, err)
	}
	if version := string(line[len(rosbagPrefix):]); version != rosbagVersion {
		return fmt.Errorf("the bag is of version %.3q, and only 2.0 can be read", version)
	}
	// A bag ends with an index, which describes each chunk and each connection. If
	// the bag was never closed, its header does not say where that is.
	var index int64
	var entries, entriesRead uint64
	for index == 0 || f.offset < index || entriesRead < entries {
		start := f.offset
		header, data, err := nextRosbagRecord(f)
		if err != nil {
			return f.explain(start, err)
		}
		op := header.number("op")
		if index != 0 && start >= index && (op == rosbagChunkInfo || op == rosbagConnection) {
			entriesRead++
		}
		if op == rosbagFileHeader {
			index = int64(header.number("index_pos"))
			entries = header.number("chunk_count") + header.number("conn_count")
		}
		if op == rosbagChunk {
			err = b.chunk(header, data)
		} else {
			err = b.record(header, data)
		}
		if err == nil && start < index && f.offset > index {
			err = errors.New("it runs on into the bag's index")
		}
		if err != nil {
			return f.explain(start, err)
		}
	}
	return nil
}

func nextRosbagRecord(source io.Reader) (rosbagHeader, *io.LimitedReader, error) {
	f := fields{source: source}
	header := rosbagHeader(f.prefixed(maxRosbagHeader))
	length := f.length(4, math.MaxUint32)
	switch {
	case f.err != nil:
		return nil, nil, f.err
	case len(header) == 0: // a power cut leaves zeros where records were to be
		return nil, nil, ErrCutShort
	case header.field("op") == nil:
		return nil, nil, errors.New("its header does not say what it is")
	}
	return header, &io.LimitedReader{R: source, N: length}, nil
}

// record reads to the end of any record but a chunk.
func (b rosbagReader) record(header rosbagHeader, data *io.LimitedReader) error {
	id := header.number("conn")
	switch header.number("op") {
	case rosbagConnection:
		description, err := io.ReadAll(io.LimitReader(data, maxRosbagHeader))
		if err != nil {
			return err
		}
		if err := skip(data, data.N); err != nil {
			return err
		}
		topic := string(header.field("topic"))
		messageType := string(rosbagHeader(description).field("type"))
		b.handlers[id] = b.Subscribe(Channel{Topic: topic, Type: messageType, Encoding: "ros1"})
	case rosbagMessage:
		handler, known := b.handlers[id]
		if !known {
			return fmt.Errorf("a message is on connection %d, which was never declared", id)
		}
		stamp := header.number("time") // the seconds, and then the nanoseconds
		received := int64(uint32(stamp))*int64(time.Second) + int64(stamp>>32)
		return b.deliver(handler, received, data, data.N)
	}
	return skip(data, data.N)
}

func (b rosbagReader) chunk(header rosbagHeader, data *io.LimitedReader) error {
	plainSize := int64(header.number("size"))
	// The recorder fills in both sizes when it closes a chunk. If it died first, the
	// chunk runs to the end of the file.
	open := plainSize == 0 && data.N == 0
	if open {
		plainSize = math.MaxInt64
		data.N = math.MaxInt64
	}
	plain, err := b.decompressors.chunk(string(header.field("compression")), data)
	if err != nil {
		return err
	}
	records := &io.LimitedReader{R: plain, N: plainSize}
	for records.N > 0 && err == nil {
		var record *io.LimitedReader
		if header, record, err = nextRosbagRecord(records); err == nil {
			err = b.record(header, record)
		}
	}
	if open && isEnd(err) {
		return ErrCutShort
	}
	if err != nil {
		return err
	}
	// bz2 and lz4 test their checksums when they reach the end.
	if _, err := plain.Peek(1); err != nil && !errors.Is(err, io.EOF) {
		return err
	}
	return skip(data, data.N)
}

// rosbagHeader is a run of fields, each a 32-bit length and then name=value.
type rosbagHeader []byte

// field returns nil if there is none of that name.
func (h rosbagHeader) field(name string) []byte {
	for len(h) >= 4 {
		length := binary.LittleEndian.Uint32(h)
		h = h[4:]
		if uint64(length) > uint64(len(h)) {
			return nil
		}
		if key, value, _ := bytes.Cut(h[:length], []byte("=")); string(key) == name {
			return value
		}
		h = h[length:]
	}
	return nil
}

// number reads a little-endian field of up to eight bytes. One that is missing is 0.
func (h rosbagHeader) number(name string) uint64 {
	var padded [8]byte
	copy(padded[:], h.field(name))
	return binary.LittleEndian.Uint64(padded[:])
}
