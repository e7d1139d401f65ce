package sqlite

import (
	"bytes"
	"io"
	"os"
	"slices"
	"testing"
)

// The databases were written by SQLite itself; see generate.py beside them.
func fixture(t testing.TB, name string) []byte {
	t.Helper()
	data, err := os.ReadFile("../../testdata/" + name)
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func section(data []byte) *io.SectionReader {
	return io.NewSectionReader(bytes.NewReader(data), 0, int64(len(data)))
}

func messages(t *testing.T, file, log *io.SectionReader) (*DB, Table) {
	t.Helper()
	db, err := Open(file, log)
	if err != nil {
		t.Fatal(err)
	}
	table, err := db.Table("messages")
	if err != nil {
		t.Fatal(err)
	}
	return db, table
}

func TestATableHasItsColumns(t *testing.T) {
	_, table := messages(t, section(fixture(t, "plain.db3")), nil)
	if want := []string{"id", "topic_id", "timestamp", "data"}; !slices.Equal(table.Columns, want) {
		t.Errorf("the columns are %q, want %q", table.Columns, want)
	}
}

func TestWalkVisitsEachRowInOrderWithThoseInTheLog(t *testing.T) {
	db, table := messages(t, section(fixture(t, "crashed.db3")), section(fixture(t, "crashed.db3-wal")))
	var count int64
	err := db.Walk(table, func(row Row) error {
		count++
		if row.ID != count {
			t.Errorf("row %d has the id %d", count, row.ID)
		}
		return nil
	})
	if err != nil || count != 50 {
		t.Errorf("got %d rows and %v, want 50", count, err)
	}
}

func TestAValueIsReadAcrossItsOverflowPages(t *testing.T) {
	db, table := messages(t, section(fixture(t, "plain.db3")), nil)
	var found bool
	err := db.Walk(table, func(row Row) error {
		data, err := row.Bytes(3, 2000)
		found = found || bytes.Contains(data, bytes.Repeat([]byte("picture "), 200))
		return err
	})
	if err != nil || !found {
		t.Errorf("got %v, and found the long message: %v", err, found)
	}
}

func FuzzDatabase(f *testing.F) {
	f.Add(fixture(f, "plain.db3"), []byte{})
	f.Add(fixture(f, "crashed.db3"), fixture(f, "crashed.db3-wal"))
	f.Fuzz(func(t *testing.T, file, log []byte) {
		db, err := Open(section(file), section(log))
		if err != nil {
			return
		}
		const limit = 2000
		visit := func(row Row) error {
			for column := range 5 {
				_, _ = row.Int(column)
				if data, _ := row.Bytes(column, limit); len(data) > limit {
					t.Errorf("got %d bytes, over the limit", len(data))
				}
			}
			return nil
		}
		_ = db.Salvage(visit)
		if table, err := db.Table("messages"); err == nil {
			_ = db.Walk(table, visit)
		}
	})
}
