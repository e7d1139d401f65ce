package record

import (
	"context"
	"crypto/rand"
	"errors"
	"maps"
	"net/url"
	"slices"
	"strconv"
	"sync"
	"time"

	"example.com/pliant/publish"
)

const (
	// flushEvery bounds what is lost when the process is killed.
	flushEvery = 250 * time.Millisecond
	// maxPending bounds the bytes that wait for a slow disk.
	maxPending = 16 << 20
)

// Options configure a writer.
type Options struct {
	Directory string
	Subject   publish.Subject
	// Settings are added to the detail of each Start row.
	Settings url.Values
	// A new file begins when one has reached FileSize bytes. The rig's oldest
	// files are removed so that all together stay within TotalSize.
	FileSize, TotalSize int64
}

// Writer records one rig. A disk that is slow or full costs rows, and never
// blocks the caller. After a loss, the recording goes on in a new file.
type Writer struct {
	options Options
	run     string
	folder  folder
	running sync.Mutex // held by Run, which owns the folder

	mutex   sync.Mutex
	pending []chunk
	waiting int   // the bytes in pending
	size    int64 // of the current file once all is written, or 0 to begin a new one
	part    int
	last    Row // for its Seq and Elapsed
	zero    Row
	dropped uint64
	problem error
}

// chunk is a run of rows for one file.
type chunk struct {
	opensFile bool
	text      []byte
	rows      uint64
}

// NewWriter returns a writer, or an error if the options are invalid. It does
// not touch the disk until it is run.
func NewWriter(options Options) (*Writer, error) {
	sizesFit := options.FileSize > 0 && options.FileSize <= options.TotalSize
	if options.Directory == "" || options.Subject.Rig == "" || !sizesFit {
		return nil, errors.New("a recording needs a directory, a rig's name, and a file size within its total size")
	}
	files := folder{path: options.Directory, rig: options.Subject.Rig, limit: options.TotalSize}
	return &Writer{options: options, run: rand.Text()[:8], folder: files}, nil
}

// Write queues a copy of row. Start rows are the writer's own business.
func (w *Writer) Write(row Row) {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	if w.waiting > maxPending {
		w.problem = errors.New("the disk is too slow")
		w.lose(1)
	} else {
		if w.size == 0 || w.size >= w.options.FileSize {
			w.beginFile(row.Time)
		}
		w.add(row).rows++
	}
	w.last = Row{Seq: row.Seq, Elapsed: row.Elapsed}
	if row.Kind == Zero {
		w.zero = Row{
			Kind:         Zero,
			Force:        slices.Clone(row.Force),
			Displacement: slices.Clone(row.Displacement),
			Detail:       maps.Clone(row.Detail),
		}
	} else if row.Kind == Clear && w.zero.Detail.Get("tared") != "true" {
		w.zero = Row{}
	}
}

// beginFile repeats what a replay needs to know of the files before.
func (w *Writer) beginFile(now time.Time) {
	w.part++
	detail := url.Values{"run": {w.run}, "part": {strconv.Itoa(w.part)}}
	maps.Copy(detail, w.options.Settings)
	describe(w.options.Subject, detail)

	header := appendHeader(nil, w.options.Subject.Axes)
	w.pending = append(w.pending, chunk{opensFile: true, text: header})
	w.size = int64(len(header))
	w.waiting += len(header)
	for _, row := range []Row{{Kind: Start, Detail: detail}, w.zero} {
		if row.Kind != "" {
			row.Time = now
			row.Elapsed = w.last.Elapsed
			row.Seq = w.last.Seq
			w.add(row)
		}
	}
}

func (w *Writer) add(row Row) *chunk {
	if len(w.pending) == 0 {
		w.pending = append(w.pending, chunk{})
	}
	c := &w.pending[len(w.pending)-1]
	before := len(c.text)
	c.text = row.append(c.text, len(w.options.Subject.Axes))
	added := len(c.text) - before
	w.size += int64(added)
	w.waiting += added
	return c
}

// lose skips the number of a part, which tells a reader that rows are missing.
func (w *Writer) lose(rows uint64) {
	w.dropped += rows
	if w.size > 0 {
		w.size = 0
		w.part++
	}
}

// Status returns the number of rows lost, and why they are being lost now, if
// they are. It may be called at any time.
func (w *Writer) Status() (dropped uint64, problem error) {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	return w.dropped, w.problem
}

// Run writes to the disk until ctx ends, and then writes what is left. A later
// Run continues the recording in a new file. One that is called while another is
// still running has nothing to do, and returns at once.
func (w *Writer) Run(ctx context.Context) {
	if !w.running.TryLock() {
		return
	}
	defer w.running.Unlock()
	w.report(w.folder.prepare(), nil)
	ticker := time.NewTicker(flushEvery)
	defer ticker.Stop()
	for last := false; !last; {
		select {
		case <-ticker.C:
		case <-ctx.Done():
			last = true
		}
		w.flush(last)
	}
	if err := w.folder.closeFile(); err != nil {
		w.report(err, nil)
	}
}

// flush writes the pending rows. If they end the file, the next row begins a new one.
func (w *Writer) flush(endsFile bool) {
	w.mutex.Lock()
	chunks := w.pending
	w.pending = nil
	w.waiting = 0
	if endsFile {
		w.size = 0
	}
	w.mutex.Unlock()
	for i, c := range chunks {
		if err := w.folder.write(c); err != nil {
			w.report(err, chunks[i:])
			return
		}
	}
	if chunks != nil {
		w.report(nil, nil)
	}
}

// report notes the outcome of a write. Rows that were queued after those that
// failed have lost the beginning of their file, and go too.
func (w *Writer) report(err error, failed []chunk) {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	w.problem = err
	if failed != nil {
		for _, c := range append(failed, w.pending...) {
			w.lose(c.rows)
		}
		w.pending = nil
		w.waiting = 0
	}
}
