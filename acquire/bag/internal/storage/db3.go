package storage

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"

	"example.com/pliant/acquire/bag/internal/sqlite"
)

const sqliteKind = "rosbag2 database"

// ReadFile is like [Reader.Read], but reads a database where it lies, together
// with the write-ahead log beside it, if there is one.
func (r *Reader) ReadFile(ctx context.Context, path string) (kind string, err error) {
	f, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer f.Close() //nolint:errcheck // it is only read
	start := make([]byte, len(sqlite.Magic))
	if _, err := f.ReadAt(start, 0); err != nil || string(start) != sqlite.Magic {
		return r.Read(ctx, f)
	}
	database, err := wholeFile(f)
	if err != nil {
		return sqliteKind, err
	}
	logFile, err := os.Open(path + "-wal")
	if errors.Is(err, os.ErrNotExist) {
		return sqliteKind, r.readDB3(ctx, database, nil)
	} else if err != nil {
		return sqliteKind, err
	}
	defer logFile.Close() //nolint:errcheck // it is only read
	log, err := wholeFile(logFile)
	if err != nil {
		return sqliteKind, err
	}
	return sqliteKind, r.readDB3(ctx, database, log)
}

func wholeFile(f *os.File) (*io.SectionReader, error) {
	info, err := f.Stat()
	if err != nil {
		return nil, err
	}
	return io.NewSectionReader(f, 0, info.Size()), nil
}

// readSpooledDB3 copies a stream to a temporary file, since a database cannot be read from the front.
func (r *Reader) readSpooledDB3(ctx context.Context, source io.Reader) error {
	spool, err := os.CreateTemp("", "pliant-*.db3")
	if err != nil {
		return err
	}
	// Where an open file can be removed, nothing is left behind even if the process is killed.
	removed := os.Remove(spool.Name()) == nil
	defer func() {
		_ = spool.Close()
		if !removed {
			_ = os.Remove(spool.Name())
		}
	}()
	size, err := io.Copy(spool, source)
	if err != nil && !isEnd(err) {
		return fmt.Errorf("unpacking the database: %w", err)
	}
	return r.readDB3(ctx, io.NewSectionReader(spool, 0, size), nil)
}

func (r *Reader) readDB3(ctx context.Context, file, log *io.SectionReader) error {
	db, err := sqlite.Open(file, log)
	if err == nil {
		err = r.readMessages(ctx, db)
	}
	if errors.Is(err, sqlite.ErrMissing) || (err == nil && db.CutShort()) {
		return ErrCutShort
	}
	return err
}

// findTable returns a table and the indices of some of its columns, since the
// versions of rosbag2 differ in what others there are.
func findTable(db *sqlite.DB, name string, columns ...string) (sqlite.Table, []int, error) {
	table, err := db.Table(name)
	if err != nil {
		return table, nil, err
	}
	var indices []int
	for _, column := range columns {
		index := slices.Index(table.Columns, column)
		if index < 0 {
			return table, nil, fmt.Errorf("the table %q has no column %q, so this is no bag", name, column)
		}
		indices = append(indices, index)
	}
	return table, indices, nil
}

// readTopics returns the handlers by the id of their topic.
func (r *Reader) readTopics(db *sqlite.DB) (map[int64]Handler, error) {
	table, columns, err := findTable(db, "topics", "name", "type", "serialization_format")
	if err != nil {
		return nil, err
	}
	handlers := map[int64]Handler{}
	err = db.Walk(table, func(row sqlite.Row) error {
		var channel Channel
		for i, field := range []*string{&channel.Topic, &channel.Type, &channel.Encoding} {
			text, err := row.Bytes(columns[i], maxName)
			if err != nil {
				return err
			}
			*field = string(text)
		}
		handlers[row.ID] = r.Subscribe(channel)
		return nil
	})
	return handlers, err
}

func (r *Reader) readMessages(ctx context.Context, db *sqlite.DB) error {
	handlers, err := r.readTopics(db)
	if err != nil && !errors.Is(err, sqlite.ErrMissing) {
		return err
	}
	table, columns, err := findTable(db, "messages", "topic_id", "timestamp", "data")
	if err != nil {
		return err
	}
	topicColumn := columns[0]
	timeColumn := columns[1]
	dataColumn := columns[2]
	visit := func(row sqlite.Row) error {
		topic, topicErr := row.Int(topicColumn)
		received, timeErr := row.Int(timeColumn)
		handler := handlers[topic]
		if errors.Join(topicErr, timeErr) != nil || handler == nil || row.Kind(dataColumn) != sqlite.Blob {
			return ctx.Err() // a row of another table, or of a topic that is lost
		}
		var data []byte
		var err error
		if handler.Wanted() {
			data, err = row.Bytes(dataColumn, MaxMessage)
		}
		if errors.Is(err, sqlite.ErrMissing) {
			return nil
		} else if err != nil && !errors.Is(err, sqlite.ErrTooLong) {
			return err
		}
		handler.Message(received, r.decompressors.message(data))
		return ctx.Err()
	}
	if db.CutShort() {
		return db.Salvage(visit)
	}
	return db.Walk(table, visit)
}
