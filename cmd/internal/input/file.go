package input

import (
	"bufio"
	"os"

	"example.com/pliant/publish/record"
)

// File is an open file, folder or standard input, whose start can be looked at
// with Peek before it is read.
type File struct {
	*bufio.Reader
	// Path is as the user gave it, and Name is what messages call it.
	Path, Name string
	IsFolder   bool

	handle *os.File
}

// OpenFile opens a file or a folder, or standard input if the path is "-".
func OpenFile(path string) (*File, error) {
	if path == "-" {
		return &File{Reader: bufio.NewReader(os.Stdin), Path: path, Name: "stdin"}, nil
	}
	handle, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	file := &File{Reader: bufio.NewReader(handle), Path: path, Name: path, handle: handle}
	info, err := handle.Stat()
	if err != nil {
		file.Close()
		return nil, err
	}
	file.IsFolder = info.IsDir()
	return file, nil
}

func isRegularFile(path string) bool {
	info, err := os.Stat(path)
	return err == nil && path != "-" && info.Mode().IsRegular()
}

// IsRecording reports whether the file was written by the daemon's recorder.
func (f *File) IsRecording() bool { return record.IsRecording(f.Reader) }

// Close closes the file. It may be called again, and leaves standard input open.
func (f *File) Close() {
	if f.handle != nil {
		_ = f.handle.Close() // it was only read
	}
}
