package record_test

import (
	"context"
	"testing"
	"time"

	"example.com/pliant/publish/record"
)

func TestASecondRunGoesOnInANewFile(t *testing.T) {
	directory := t.TempDir()
	options := record.Options{Directory: directory, Subject: subject, FileSize: 1 << 20, TotalSize: 1 << 30}
	w, err := record.NewWriter(options)
	must(t, err)
	ended, cancel := context.WithCancel(t.Context())
	cancel()

	for range 2 {
		w.Write(record.Row{Kind: record.Clear, Time: time.Now()})
		w.Run(ended)
	}

	files, err := record.List(directory)
	must(t, err)
	dropped, problem := w.Status()
	if len(files) != 2 || dropped != 0 || problem != nil {
		t.Errorf("got %d files, %d rows dropped and the problem %v, want two whole files", len(files), dropped, problem)
	}
}
