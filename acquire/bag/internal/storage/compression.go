package storage

import (
	"bufio"
	"bytes"
	"compress/bzip2"
	"fmt"
	"io"

	"github.com/klauspost/compress/zstd"
	"github.com/pierrec/lz4/v4"
)

const (
	zstdMagic = "\x28\xb5\x2f\xfd"
	// maxZstdWindow is the most history that the zstd program itself grants a stream unasked.
	maxZstdWindow = 128 << 20
)

func newZstd(source io.Reader) (*zstd.Decoder, error) {
	return zstd.NewReader(source, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(maxZstdWindow))
}

// decompressedStart returns the first bytes that a zstd stream holds, if it can.
func decompressedStart(compressed []byte) []byte {
	decoder, err := newZstd(bytes.NewReader(compressed))
	if err != nil {
		return nil
	}
	defer decoder.Close()
	start, _ := io.ReadAll(io.LimitReader(decoder, 64))
	return start
}

// decompressors are made when first needed and then kept, since a bag has thousands of chunks.
type decompressors struct {
	zstdChunks, zstdMessages *zstd.Decoder
	lz4                      *lz4.Reader
	buffered                 *bufio.Reader
}

// chunk returns the plain bytes of a chunk. They are valid until the next call.
func (d *decompressors) chunk(compression string, source io.Reader) (*bufio.Reader, error) {
	if d.buffered == nil {
		d.buffered = bufio.NewReaderSize(nil, bufferSize)
	}
	var err error
	switch compression {
	case "", "none":
	case "bz2":
		source = bzip2.NewReader(source)
	case "lz4":
		if d.lz4 == nil {
			d.lz4 = lz4.NewReader(nil)
		}
		d.lz4.Reset(source)
		source = d.lz4
	case "zstd":
		if d.zstdChunks == nil {
			d.zstdChunks, err = newZstd(source)
		} else {
			err = d.zstdChunks.Reset(source)
		}
		source = d.zstdChunks
	default:
		err = fmt.Errorf("its compression, %.20q, is not zstd, lz4 or bz2", compression)
	}
	d.buffered.Reset(source)
	return d.buffered, err
}

// message undoes rosbag2's compression of single messages. No CDR message begins
// as zstd does. Anything that does not decompress is returned as it is.
func (d *decompressors) message(data []byte) []byte {
	if !bytes.HasPrefix(data, []byte(zstdMagic)) {
		return data
	}
	if d.zstdMessages == nil {
		decoder, err := zstd.NewReader(nil, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxMemory(8*MaxMessage))
		if err != nil {
			return data
		}
		d.zstdMessages = decoder
	}
	plain, err := d.zstdMessages.DecodeAll(data, nil)
	if err != nil {
		return data
	}
	return plain
}

func (d *decompressors) close() {
	for _, decoder := range []*zstd.Decoder{d.zstdChunks, d.zstdMessages} {
		if decoder != nil {
			decoder.Close()
		}
	}
}
