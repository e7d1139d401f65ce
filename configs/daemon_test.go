package configs_test

import (
	"path/filepath"
	"strings"
	"testing"

	"example.com/pliant/configs"
)

func TestATildeIsTheHomeFolder(t *testing.T) {
	home := t.TempDir()
	t.Setenv("HOME", home)
	t.Setenv("USERPROFILE", home)
	for written, want := range map[string]string{"~/rec": filepath.Join(home, "rec"), "'~'": home, "~rec": "~rec"} {
		config := parse(t, minimal+"    record: {directory: "+written+"}")
		wantEqual(t, config.Rigs[0].Record.Directory, want)
	}
}

func TestPublishFieldsTakesAListOrOneName(t *testing.T) {
	for written, want := range map[string][]string{"[seq, rig]": {"seq", "rig"}, "compliance": {"compliance"}} {
		config := parse(t, minimal+"    publish: {fields: "+written+"}")
		wantEqual(t, config.Rigs[0].PublishFields, want)
	}
}

func TestMistakesInTheDaemonsKeysSayWhatToDo(t *testing.T) {
	for text, want := range map[string]string{
		minimal + "    publish: {fields: [seq, complience]}": `did you mean "compliance"`,
		minimal + "mqtt: {client_id: a}":                     "this is for a broker of your own",
	} {
		_, err := configs.Parse("rig.yaml", []byte(text))
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want it to say %s", err, want)
		}
	}
}
