package sqlite

import (
	"encoding/binary"
	"errors"
	"fmt"
)

// The first byte of a page of a table's b-tree, and the size of the header that it begins.
const (
	interiorPage       = 0x05
	interiorHeaderSize = 12
	leafPage           = 0x0d
	leafHeaderSize     = 8
)

// Walk visits the rows of a table in order, and stops at the first error.
func (db *DB) Walk(table Table, visit func(Row) error) error {
	pending := []uint32{table.root}
	seen := map[uint32]bool{}
	for len(pending) > 0 {
		number := pending[len(pending)-1]
		pending = pending[:len(pending)-1]
		if seen[number] {
			return fmt.Errorf("page %d of the database is damaged: the table holds it twice", number)
		}
		seen[number] = true

		n, err := db.node(number)
		if err != nil {
			return err
		}
		if n.kind == leafPage {
			if err := db.visitLeaf(n, visit); err != nil {
				return err
			}
			continue
		}
		pending = append(pending, n.lastChild)
		for i := len(n.cells) - 1; i >= 0; i-- {
			pending = append(pending, binary.BigEndian.Uint32(n.cells[i]))
		}
	}
	return nil
}

// Salvage visits the rows of all tables, page by page. It is for a file that was
// cut short, where the pages that lead to a table's rows may be gone although
// the rows are not.
func (db *DB) Salvage(visit func(Row) error) error {
	for number := uint32(1); int(number) <= db.storedPages(); number++ {
		n, err := db.node(number)
		if errors.Is(err, ErrMissing) || errors.Is(err, errNoNode) {
			continue
		}
		if err == nil && n.kind == leafPage {
			err = db.visitLeaf(n, visit)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

var errNoNode = errors.New("it is no page of a table")

// node is a page of a table's b-tree.
type node struct {
	number uint32
	kind   byte
	// cells each run from their start to the end of the page, at least four bytes.
	cells     [][]byte
	lastChild uint32
}

func (db *DB) node(number uint32) (node, error) {
	page, err := db.page(number)
	if err != nil {
		return node{}, err
	}
	header := page
	if number == 1 {
		header = page[fileHeaderSize:]
	}
	n := node{number: number, kind: header[0]}
	var pointers []byte
	switch n.kind {
	case leafPage:
		pointers = header[leafHeaderSize:]
	case interiorPage:
		pointers = header[interiorHeaderSize:]
		n.lastChild = binary.BigEndian.Uint32(header[8:])
	default:
		return n, n.damaged(errNoNode)
	}
	count := int(binary.BigEndian.Uint16(header[3:]))
	if 2*count > len(pointers) {
		return n, n.damaged(errNoNode)
	}
	for i := range count {
		start := int(binary.BigEndian.Uint16(pointers[2*i:]))
		if start+4 > len(page) {
			return n, n.damaged(errNoNode)
		}
		n.cells = append(n.cells, page[start:])
	}
	return n, nil
}

func (n node) damaged(cause error) error {
	return fmt.Errorf("page %d of the database is damaged: %w", n.number, cause)
}

func (db *DB) visitLeaf(n node, visit func(Row) error) error {
	for _, cell := range n.cells {
		row, err := db.row(cell)
		if err != nil {
			return n.damaged(err)
		}
		if err := visit(row); err != nil {
			return err
		}
	}
	return nil
}
