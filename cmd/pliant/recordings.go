package main

import (
	"fmt"
	"os"

	"example.com/pliant/publish/record"
)

// expandRecordings puts the files of a recording in place of its folder. Any other
// folder stays, since it may be a bag.
func expandRecordings(paths []string) (expanded []string, err error) {
	for _, path := range paths {
		info, err := os.Stat(path)
		if err != nil || !info.IsDir() {
			expanded = append(expanded, path)
			continue
		}
		files, err := record.List(path)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", path, err)
		}
		if len(files) == 0 {
			expanded = append(expanded, path)
		}
		for _, file := range files {
			expanded = append(expanded, file.Path)
		}
	}
	return expanded, nil
}
