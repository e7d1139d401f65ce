package matfile

import (
	"encoding/binary"
	"math"
)

// The types of elements. MATLAB stores an array in the smallest that holds its values.
const (
	typeInt8       = 1
	typeUint8      = 2
	typeInt16      = 3
	typeUint16     = 4
	typeInt32      = 5
	typeUint32     = 6
	typeSingle     = 7
	typeDouble     = 9
	typeInt64      = 12
	typeUint64     = 13
	typeMatrix     = 14
	typeCompressed = 15
)

// alignment is the boundary, in bytes, on which each element begins.
const alignment = 8

var widths = map[uint32]int{
	typeInt8: 1, typeUint8: 1, typeInt16: 2, typeUint16: 2, typeInt32: 4, typeUint32: 4,
	typeSingle: 4, typeDouble: 8, typeInt64: 8, typeUint64: 8,
}

type element struct {
	kind  uint32
	data  []byte
	order binary.ByteOrder
}

// elements steps through a run of them. Past its end, or once damaged, it gives empty ones.
type elements struct {
	rest    []byte
	order   binary.ByteOrder
	damaged bool
}

func (e *elements) next() element {
	if len(e.rest) < alignment {
		e.damaged = true
		return element{}
	}
	kind := e.order.Uint32(e.rest)
	// An element of up to four bytes packs its size beside its type.
	if size := kind >> 16; size > 0 && size <= 4 {
		small := element{kind: kind & 0xffff, data: e.rest[4 : 4+size], order: e.order}
		e.rest = e.rest[alignment:]
		return small
	}
	size := e.order.Uint32(e.rest[4:])
	body := e.rest[alignment:]
	if uint64(size) > uint64(len(body)) {
		e.damaged = true
		return element{}
	}
	padded := (int(size) + alignment - 1) / alignment * alignment
	e.rest = body[min(padded, len(body)):]
	return element{kind: kind, data: body[:size], order: e.order}
}

// integer returns the 32-bit word at an index, or 0 if there is none.
func (e element) integer(index int) uint32 {
	if len(e.data) < 4*(index+1) {
		return 0
	}
	return e.order.Uint32(e.data[4*index:])
}

// count returns how many numbers the element holds.
func (e element) count() int {
	if width := widths[e.kind]; width > 0 {
		return len(e.data) / width
	}
	return 0
}

func (e element) float(index int) float64 {
	switch e.kind {
	case typeInt8:
		return float64(int8(e.data[index]))
	case typeUint8:
		return float64(e.data[index])
	case typeInt16:
		return float64(int16(e.order.Uint16(e.data[2*index:])))
	case typeUint16:
		return float64(e.order.Uint16(e.data[2*index:]))
	case typeInt32:
		return float64(int32(e.integer(index)))
	case typeUint32:
		return float64(e.integer(index))
	case typeSingle:
		return float64(math.Float32frombits(e.integer(index)))
	case typeInt64:
		return float64(int64(e.order.Uint64(e.data[8*index:])))
	case typeUint64:
		return float64(e.order.Uint64(e.data[8*index:]))
	default:
		return math.Float64frombits(e.order.Uint64(e.data[8*index:]))
	}
}
