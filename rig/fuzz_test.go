package rig_test

import (
	"bytes"
	"encoding/json"
	"os"
	"strings"
	"testing"

	"example.com/pliant/publish"
	"example.com/pliant/publish/record"
	"example.com/pliant/rig"
)

func FuzzReplay(f *testing.F) {
	recording, err := os.ReadFile("../cmd/pliant/testdata/recording-v1.csv")
	if err != nil {
		f.Fatal(err)
	}
	f.Add(recording, false)
	f.Fuzz(func(t *testing.T, content []byte, otherSettings bool) {
		file, err := record.NewReader("f.csv", bytes.NewReader(content))
		if err != nil {
			return
		}
		replay := rig.Replay{
			Adjust: func(settings *rig.Settings, _ []string) error {
				settings.Symmetric = settings.Symmetric != otherSettings
				return nil
			},
			Emit: func(m *publish.Message) error {
				if _, err := json.Marshal(m); err != nil {
					t.Errorf("%q gave %v", content, err)
				}
				return nil
			},
		}
		if err := replay.Play(t.Context(), "f.csv", file); err != nil && !strings.HasPrefix(err.Error(), "f.csv") {
			t.Errorf("%q gave %v", content, err)
		}
	})
}
