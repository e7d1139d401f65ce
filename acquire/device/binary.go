package device

import (
	"bytes"
	"context"
	"encoding/binary"
	"encoding/hex"
	"math"
	"strings"
	"time"

	"github.com/sigurn/crc16"

	"example.com/pliant/acquire"
)

// restartAfter is how long a streaming device may be silent before it is taken
// to have lost power, and started again.
const restartAfter = time.Second

// layout is one kind of binary frame.
type layout struct {
	header []byte
	size   int
	// seal returns the bytes with which a frame ends, given all those before.
	seal     func(body []byte) []byte
	sealSize int
}

// frame builds a frame from what follows the header.
func (l layout) frame(payload []byte) []byte {
	body := append(bytes.Clone(l.header), payload...)
	return append(body, l.seal(body)...)
}

// finder returns an [acquire.Protocol.Frame] for frames of these layouts.
func finder(layouts ...layout) func([]byte) int {
	return func(data []byte) int {
		verdict := -1
		for _, l := range layouts {
			body := l.size - l.sealSize
			switch {
			case !bytes.HasPrefix(l.header, data[:min(len(data), len(l.header))]):
			case len(data) < l.size:
				verdict = 0
			case bytes.Equal(data[body:l.size], l.seal(data[:body])):
				return l.size
			}
		}
		return verdict
	}
}

// crc returns a seal that covers all but the first skip bytes, low byte first.
func crc(params crc16.Params, skip int) func([]byte) []byte {
	table := crc16.MakeTable(params)
	return func(body []byte) []byte {
		return binary.LittleEndian.AppendUint16(nil, crc16.Checksum(body[skip:], table))
	}
}

func sum(data []byte) (total uint16) {
	for _, b := range data {
		total += uint16(b)
	}
	return total
}

// fromHex reads bytes as a manual prints them.
func fromHex(text string) []byte {
	data, err := hex.DecodeString(strings.ReplaceAll(text, " ", ""))
	if err != nil {
		panic("device: " + err.Error())
	}
	return data
}

// counts describes a row of int16 values by the counts that make one unit of each.
type counts struct {
	order interface {
		binary.ByteOrder
		binary.AppendByteOrder
	}
	perUnit []float64
}

// decode takes a value at either end of the range for an overload.
func (c counts) decode(data []byte) ([]float64, error) {
	values := make([]float64, len(c.perUnit))
	for i, perUnit := range c.perUnit {
		count := float64(int16(c.order.Uint16(data[2*i:])))
		if math.Abs(count) >= math.MaxInt16 {
			return nil, acquire.Overload.Errorf("%s is at the end of its range", wrench[i])
		}
		values[i] = count / perUnit
	}
	return values, nil
}

func (c counts) append(data []byte, values []float64) []byte {
	for i, perUnit := range c.perUnit {
		count := max(math.MinInt16, min(math.Round(values[i]*perUnit), math.MaxInt16))
		data = c.order.AppendUint16(data, uint16(int16(count)))
	}
	return data
}

// awaitFrame returns the first frame that is wanted, or nil if none comes in time.
func awaitFrame(ctx context.Context, device acquire.Exchange, timeout time.Duration, wanted func([]byte) bool) []byte {
	deadline := time.Now().Add(timeout)
	for time.Now().Before(deadline) {
		frame := device.Receive(ctx, time.Until(deadline))
		if frame == nil || wanted(frame) {
			return frame
		}
	}
	return nil
}

// discardFrames lets the given time pass.
func discardFrames(ctx context.Context, device acquire.Exchange, duration time.Duration) {
	awaitFrame(ctx, device, duration, func([]byte) bool { return false })
}
