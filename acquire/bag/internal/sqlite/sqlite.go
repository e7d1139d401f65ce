// Package sqlite reads the rows of tables in an SQLite 3 file, as laid out in
// https://www.sqlite.org/fileformat.html. It runs no SQL and never writes.
//
// A bag needs one pass over two tables, and a whole database engine serves that
// badly. The one in pure Go, modernc.org/sqlite, adds over a minute to a cold
// build for each target. An engine also refuses a file that was cut short, and
// cannot take in the write-ahead log that a crashed recorder leaves without
// writing beside the bag. This reader does both, and passes over an image
// without reading it.
package sqlite

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math/bits"
	"strings"
)

// Magic begins every database.
const Magic = "SQLite format 3\x00"

const (
	fileHeaderSize = 100
	minPageSize    = 512
	maxPageSize    = 65536
	// minUsableSize is the least that the format lets reserved bytes leave of a page.
	minUsableSize = 480
	// maxDefinition bounds a table's name and its CREATE statement.
	maxDefinition = 1 << 16
)

// ErrMissing is returned for something that lies beyond the end of a file that was cut short.
var ErrMissing = errors.New("the database is cut short")

// DB is an open database.
type DB struct {
	file      io.ReaderAt
	log       *writeAheadLog
	pageSize  int
	usable    int    // the bytes of a page that are not reserved
	filePages uint32 // the whole pages in the file
	pages     uint32 // the pages that the database should have
}

// Open reads the header of a database. The log is its "-wal" file, or nil.
func Open(file, log *io.SectionReader) (*DB, error) {
	header := make([]byte, fileHeaderSize)
	if _, err := file.ReadAt(header, 0); errors.Is(err, io.EOF) {
		return nil, ErrMissing
	} else if err != nil {
		return nil, err
	}
	if !bytes.HasPrefix(header, []byte(Magic)) {
		return nil, errors.New("this is no SQLite database")
	}
	db := &DB{file: file, pageSize: int(binary.BigEndian.Uint16(header[16:]))}
	if db.pageSize == 1 {
		db.pageSize = maxPageSize
	}
	db.usable = db.pageSize - int(header[20])
	if db.pageSize < minPageSize || bits.OnesCount(uint(db.pageSize)) != 1 || db.usable < minUsableSize {
		return nil, fmt.Errorf("the database gives an impossible page size, %d", db.pageSize)
	}
	if encoding := binary.BigEndian.Uint32(header[56:]); encoding > 1 {
		return nil, errors.New("the database's text is UTF-16, which no recorder writes")
	}
	db.filePages = uint32(file.Size() / int64(db.pageSize))
	db.pages = max(db.filePages, binary.BigEndian.Uint32(header[28:]))
	if log == nil {
		return db, nil
	}
	var err error
	if db.log, err = readLog(log, db.pageSize); err != nil {
		return nil, err
	}
	if db.log.pages > 0 {
		db.pages = db.log.pages
	}
	return db, nil
}

// storedPages is an upper bound on the pages that can be read, whatever a header claims.
func (db *DB) storedPages() int {
	if db.log == nil {
		return int(db.filePages)
	}
	return int(db.filePages) + len(db.log.offsets)
}

// CutShort reports whether pages are missing from the end of the file.
func (db *DB) CutShort() bool { return int64(db.pages) > int64(db.storedPages()) }

// page returns the usable part of a page. Pages count from 1.
func (db *DB) page(number uint32) ([]byte, error) {
	if number == 0 || number > db.pages {
		return nil, fmt.Errorf("the database refers to page %d, but has only %d", number, db.pages)
	}
	source := db.file
	offset := int64(number-1) * int64(db.pageSize)
	if newer, found := db.log.find(number); found {
		source = db.log.file
		offset = newer
	} else if number > db.filePages {
		return nil, ErrMissing
	}
	page := make([]byte, db.usable)
	_, err := source.ReadAt(page, offset)
	return page, err
}

// Table is where a table begins, and the names of its columns.
type Table struct {
	Columns []string
	root    uint32
}

// Table finds a table by its name.
func (db *DB) Table(name string) (Table, error) {
	const nameColumn, rootColumn, sqlColumn = 1, 3, 4
	var found Table
	err := db.Walk(Table{root: 1}, func(row Row) error {
		rowName, err := row.Bytes(nameColumn, maxDefinition)
		if err != nil || string(rowName) != name {
			return err
		}
		root, err := row.Int(rootColumn)
		if err != nil {
			return err
		}
		definition, err := row.Bytes(sqlColumn, maxDefinition)
		found = Table{Columns: columnNames(string(definition)), root: uint32(root)}
		return err
	})
	switch {
	case found.Columns != nil:
		return found, nil
	case err != nil:
		return found, err
	}
	return found, fmt.Errorf("the database has no table %q", name)
}

// columnNames takes the first word of each part of a plain CREATE TABLE statement.
func columnNames(definition string) []string {
	_, list, _ := strings.Cut(definition, "(")
	var names []string
	for column := range strings.SplitSeq(list, ",") {
		if words := strings.Fields(column); len(words) > 0 {
			names = append(names, strings.Trim(words[0], "\"'`[])"))
		}
	}
	return names
}
