package sqlite

import (
	"bufio"
	"encoding/binary"
	"errors"
	"io"
	"maps"
)

const (
	logHeaderSize   = 32
	frameHeaderSize = 24
	// logMagic begins a log. Its lowest bit is set if the checksums are of big-endian words.
	logMagic = 0x377f0682
)

// writeAheadLog holds the pages that were committed but not yet copied to the database.
type writeAheadLog struct {
	file    io.ReaderAt
	offsets map[uint32]int64 // of the newest version of each page
	pages   uint32           // the size of the database after the last commit
}

func (l *writeAheadLog) find(page uint32) (offset int64, found bool) {
	if l == nil {
		return 0, false
	}
	offset, found = l.offsets[page]
	return offset, found
}

// readLog indexes a log. As in SQLite, it ends at the last commit before a frame
// that is torn, fails its checksum, or is left over from an earlier use of the file.
func readLog(file *io.SectionReader, pageSize int) (*writeAheadLog, error) {
	log := &writeAheadLog{file: file, offsets: map[uint32]int64{}}
	source := bufio.NewReader(file)
	header := make([]byte, logHeaderSize)
	if _, err := io.ReadFull(source, header); err != nil {
		return log, unlessEnd(err)
	}
	magic := binary.BigEndian.Uint32(header)
	sum := checksum{order: binary.LittleEndian}
	if magic&1 == 1 {
		sum.order = binary.BigEndian
	}
	sum.add(header[:24])
	if magic&^1 != logMagic || binary.BigEndian.Uint32(header[8:]) != uint32(pageSize) || !sum.equals(header[24:]) {
		return log, nil
	}

	salt := string(header[16:24])
	uncommitted := map[uint32]int64{}
	frame := make([]byte, frameHeaderSize+pageSize)
	for offset := int64(logHeaderSize); ; offset += int64(len(frame)) {
		if _, err := io.ReadFull(source, frame); err != nil {
			return log, unlessEnd(err)
		}
		sum.add(frame[:8])
		sum.add(frame[frameHeaderSize:])
		if string(frame[8:16]) != salt || !sum.equals(frame[16:]) {
			return log, nil
		}
		uncommitted[binary.BigEndian.Uint32(frame)] = offset + frameHeaderSize
		if pages := binary.BigEndian.Uint32(frame[4:]); pages > 0 {
			log.pages = pages
			maps.Copy(log.offsets, uncommitted)
			clear(uncommitted)
		}
	}
}

func unlessEnd(err error) error {
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return nil
	}
	return err
}

// checksum is the pair of sums that runs through a whole log.
type checksum struct {
	order         binary.ByteOrder
	first, second uint32
}

func (c *checksum) add(data []byte) {
	for i := 0; i < len(data); i += 8 {
		c.first += c.order.Uint32(data[i:]) + c.second
		c.second += c.order.Uint32(data[i+4:]) + c.first
	}
}

func (c *checksum) equals(stored []byte) bool {
	return c.first == binary.BigEndian.Uint32(stored) && c.second == binary.BigEndian.Uint32(stored[4:])
}
