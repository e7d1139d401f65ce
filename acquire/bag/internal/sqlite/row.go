package sqlite

import (
	"encoding/binary"
	"errors"
	"fmt"
)

// Kind is the type of a value.
type Kind int

// The kinds of value. A column that is the table's integer key is stored as Null; see [Row.ID].
const (
	Null Kind = iota
	Integer
	Real
	Text
	Blob
)

// ErrTooLong is wrapped by the error for a value that exceeds the caller's limit.
var ErrTooLong = errors.New("the value is too long")

var errBadRow = errors.New("a row does not fit its own length")

// maxPayload is SQLite's limit on a row.
const maxPayload = 1<<31 - 1

// Row is one row of a table. Values that spill into other pages are read only when asked for.
type Row struct {
	// ID is the row's integer key.
	ID int64

	db       *DB
	columns  []column
	local    []byte // the part of the row that is in its leaf
	overflow uint32 // the page on which the rest begins
}

// column says where a value lies in its row.
type column struct {
	serialType   uint64
	start, bytes int
}

// row reads a cell of a leaf.
func (db *DB) row(cell []byte) (Row, error) {
	size, cell, sizeFits := varint(cell)
	id, cell, idFits := varint(cell)
	if !sizeFits || !idFits || size > maxPayload {
		return Row{}, errBadRow
	}
	local := db.localBytes(int(size))
	spills := local < int(size)
	if local > len(cell) || (spills && local+4 > len(cell)) {
		return Row{}, errBadRow
	}
	row := Row{ID: int64(id), db: db, local: cell[:local]}
	if spills {
		row.overflow = binary.BigEndian.Uint32(cell[local:])
	}

	headerSize, rest, fits := varint(row.local)
	typesStart := local - len(rest)
	if !fits || headerSize > uint64(local) || int(headerSize) < typesStart {
		return Row{}, errBadRow
	}
	end := headerSize
	for types := row.local[typesStart:headerSize]; len(types) > 0; {
		var serialType uint64
		serialType, types, fits = varint(types)
		length := valueBytes(serialType)
		if !fits || length > size-end {
			return Row{}, errBadRow
		}
		row.columns = append(row.columns, column{serialType: serialType, start: int(end), bytes: int(length)})
		end += length
	}
	return row, nil
}

// localBytes is the format's rule for how much of a row stays in its leaf.
func (db *DB) localBytes(size int) int {
	most := db.usable - 35
	if size <= most {
		return size
	}
	least := (db.usable-12)*32/255 - 23
	if fillsOverflow := least + (size-least)%(db.usable-4); fillsOverflow <= most {
		return fillsOverflow
	}
	return least
}

// varint reads SQLite's big-endian integer of one to nine bytes.
func varint(data []byte) (value uint64, rest []byte, fits bool) {
	for i, b := range data {
		if i == 8 {
			return value<<8 | uint64(b), data[i+1:], true
		}
		value = value<<7 | uint64(b&0x7f)
		if b < 0x80 {
			return value, data[i+1:], true
		}
	}
	return 0, nil, false
}

// The serial types that are not plain integers. From firstSized on, they also give a length.
const (
	serialNull = 0
	serialReal = 7
	serialOne  = 9
	firstSized = 12
)

func valueBytes(serialType uint64) uint64 {
	if serialType >= firstSized {
		return (serialType - firstSized) / 2
	}
	return [firstSized]uint64{0, 1, 2, 3, 4, 6, 8, 8}[serialType]
}

// Kind returns the type of a column's value. Columns count from 0.
func (r Row) Kind(index int) Kind {
	if index < 0 || index >= len(r.columns) {
		return Null
	}
	switch serialType := r.columns[index].serialType; {
	case serialType == serialNull:
		return Null
	case serialType == serialReal:
		return Real
	case serialType < firstSized:
		return Integer
	case serialType%2 == 0:
		return Blob
	}
	return Text
}

// Int returns a column that holds an integer.
func (r Row) Int(index int) (int64, error) {
	if r.Kind(index) != Integer {
		return 0, fmt.Errorf("column %d of row %d is no integer", index+1, r.ID)
	}
	if r.columns[index].serialType == serialOne {
		return 1, nil
	}
	data, err := r.Bytes(index, 8)
	if len(data) == 0 {
		return 0, err
	}
	value := int64(int8(data[0]))
	for _, b := range data[1:] {
		value = value<<8 | int64(b)
	}
	return value, nil
}

// Bytes returns a column's text or blob, if it has no more than limit bytes.
func (r Row) Bytes(index, limit int) ([]byte, error) {
	if r.Kind(index) == Null {
		return nil, nil
	}
	c := r.columns[index]
	end := c.start + c.bytes
	if c.bytes > limit || c.start > limit+r.db.usable {
		return nil, fmt.Errorf("column %d of row %d: %w", index+1, r.ID, ErrTooLong)
	}
	payload := r.local[:len(r.local):len(r.local)]
	for next := r.overflow; len(payload) < end; {
		page, err := r.db.page(next)
		if err != nil {
			return nil, err
		}
		next = binary.BigEndian.Uint32(page)
		payload = append(payload, page[4:]...)
	}
	return payload[c.start:end], nil
}
