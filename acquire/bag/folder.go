package bag

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"gopkg.in/yaml.v3"
)

// metadataName is the file in which rosbag2 describes a recording when it closes it.
const metadataName = "metadata.yaml"

// findParts returns the files of a bag, and the names of those that it should have but lacks.
func findParts(path string) (parts, missing []string, err error) {
	if filepath.Base(path) == metadataName {
		path = filepath.Dir(path)
	}
	info, err := os.Stat(path)
	if err != nil {
		return nil, nil, err
	}
	if !info.IsDir() {
		return []string{path}, nil, nil
	}
	present, err := storageFiles(path)
	if err != nil {
		return nil, nil, err
	}
	names := listedParts(path)
	if len(names) == 0 { // the recorder did not live to write the list
		names = present
		if recordings := recordingNames(names); len(recordings) > 1 {
			return nil, nil, fmt.Errorf("%s: the folder holds several bags (%s); give one of its files",
				path, strings.Join(recordings, ", "))
		}
	}
	for _, name := range names {
		// A part may have been compressed or unpacked since it was listed.
		plain := strings.TrimSuffix(name, ".zstd")
		i := slices.IndexFunc(present, func(file string) bool { return file == plain || file == plain+".zstd" })
		if i < 0 {
			missing = append(missing, name)
		} else if part := filepath.Join(path, present[i]); !slices.Contains(parts, part) {
			parts = append(parts, part)
		}
	}
	if parts == nil {
		return nil, nil, fmt.Errorf(
			"%s: the folder holds no .mcap or .db3 file of a rosbag2 recording; give a file",
			path,
		)
	}
	return parts, missing, nil
}

// storageFiles returns the sorted names of the files in a folder that rosbag2 could have written.
func storageFiles(folder string) ([]string, error) {
	entries, err := os.ReadDir(folder)
	var names []string
	for _, entry := range entries {
		extension := filepath.Ext(strings.TrimSuffix(entry.Name(), ".zstd"))
		if (extension == ".mcap" || extension == ".db3") && !strings.HasPrefix(entry.Name(), ".") {
			names = append(names, entry.Name())
		}
	}
	return names, err
}

// recordingNames returns the distinct names that parts such as push_0.mcap and push_1.mcap are numbered after.
func recordingNames(parts []string) []string {
	var names []string
	for _, part := range parts {
		part = strings.TrimSuffix(part, ".zstd")
		name := strings.TrimSuffix(part, filepath.Ext(part))
		if stem, numbered := strings.CutSuffix(strings.TrimRight(name, "0123456789"), "_"); numbered {
			name = stem
		}
		if !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	return names
}

// listedParts returns the names of the parts that a folder's metadata list, or nil if it has none that can be read.
func listedParts(folder string) []string {
	text, err := os.ReadFile(filepath.Join(folder, metadataName))
	if err != nil {
		return nil
	}
	var metadata struct {
		Information struct {
			Paths []string `yaml:"relative_file_paths"`
		} `yaml:"rosbag2_bagfile_information"`
	}
	if yaml.Unmarshal(text, &metadata) != nil {
		return nil
	}
	var names []string
	for _, path := range metadata.Information.Paths {
		names = append(names, filepath.Base(path)) // old versions put the folder's name first
	}
	return names
}
