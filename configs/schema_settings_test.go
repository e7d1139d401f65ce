package configs_test

import (
	"encoding/json"
	"flag"
	"fmt"
	"os"
	"strings"
	"testing"

	"example.com/pliant/rig"
)

var update = flag.Bool("update", false, "rewrite the settings in schema.json")

// generatedMark begins the last definition of the schema, which holds the engine's settings.
const generatedMark = `    "settings": {"$comment": "Written by go test ./configs -update.", "$defs": {` + "\n"

func TestTheSchemaDescribesEachSettingAsTheEngineDoes(t *testing.T) {
	content, err := os.ReadFile("schema.json")
	if err != nil {
		t.Fatal(err)
	}
	handWritten, _, found := strings.Cut(string(content), generatedMark)
	if !found {
		t.Fatal("schema.json has no part for the settings")
	}
	want := handWritten + generatedMark + describeSettings(t) + "\n    }}\n  }\n}\n"
	if *update {
		if err := os.WriteFile("schema.json", []byte(want), 0o644); err != nil {
			t.Fatal(err)
		}
	} else if string(content) != want {
		t.Error("schema.json is out of date; run: go test ./configs -update")
	}
}

// describeSettings returns one definition for each key of a rig that holds settings.
func describeSettings(t *testing.T) string {
	var order []string
	lines := map[string][]string{}
	for _, setting := range rig.AllSettings() {
		top, key, _ := strings.Cut(setting.Key, ".")
		if lines[top] == nil {
			order = append(order, top)
		}
		if key == "" {
			lines[top] = []string{describeSetting(t, setting)}
		} else {
			lines[top] = append(lines[top], fmt.Sprintf("        %q: %s", key, describeSetting(t, setting)))
		}
	}
	var definitions []string
	for _, top := range order {
		body := strings.Join(lines[top], ",\n")
		if !strings.HasPrefix(body, "{") {
			body = `{"type": ["object", "null"], "additionalProperties": false, "properties": {` + "\n" + body + "\n      }}"
		}
		definitions = append(definitions, fmt.Sprintf("      %q: %s", top, body))
	}
	return strings.Join(definitions, ",\n")
}

func describeSetting(t *testing.T, setting rig.Setting) string {
	description := map[string]any{"description": setting.Help}
	switch {
	case setting.Choices != nil:
		description["enum"] = setting.Choices
	case setting.Switch:
		description["type"] = "boolean"
	case setting.List:
		description["type"] = []string{"string", "number", "array"}
	default:
		description["type"] = []string{"string", "number"}
	}
	if json.Valid([]byte(setting.Default)) {
		description["default"] = json.RawMessage(setting.Default)
	} else if setting.Default != "" {
		description["default"] = setting.Default
	}
	text, err := json.Marshal(description)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}
