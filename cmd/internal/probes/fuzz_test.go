package probes_test

import (
	"log/slog"
	"strings"
	"testing"

	"example.com/pliant/cmd/internal/probes"
	"example.com/pliant/configs"
	"example.com/pliant/rig"
)

// Random bytes are seldom YAML, so this puts sound keys together in unsound ways.
func FuzzWhatLoadsCanBeBuilt(f *testing.F) {
	f.Add([]byte{})
	f.Add([]byte{2, 1, 3, 0, 1, 0, 0, 0, 0, 0, 0, 0, 0, 1, 4, 0, 0, 0, 0, 0, 0, 0, 0, 1})
	f.Fuzz(func(t *testing.T, choices []byte) {
		choose := func(key string, values ...string) string { // the first choice is to leave the key out
			choice := 0
			if len(choices) > 0 {
				choice, choices = int(choices[0])%(len(values)+1), choices[1:]
			}
			if choice == 0 {
				return ""
			}
			return key + ": " + values[choice-1] + ", "
		}
		axes := []string{"z", "[x, y, z, rx, ry, rz]", "[rx, ry, rz]", "[z, rx, ry, rz]", "[rz, x]", "[z, y, x]", "[a, b]", "[]"}
		quantity := func(key string, units ...string) string {
			keys := choose("fields", "1", "[1, 2, 3]", "[a, b, c, d]", "[fx, fz]", "[1, 2, 3, 4, 5, 6, 7]", "[]") + choose("unit", units...) +
				choose("scale", "2", "[1, 2]", "[1, 2, 3]", "[1, 2, 3, 4]", "[]") + choose("range", "[0, 1]", "[[0, 1], [0, 2]]", "[[0, 1], 2]", "[]") +
				choose("matrix", "2", "[[1, 2]]", "[[1], [2], [3]]", "[[1, 2, 3], [4, 5, 6]]", "[[]]")
			if key == "displacement" {
				keys += choose("orientation", "xyzw", "rotation_vector")
			}
			return choose(key, "{"+keys+"}")
		}
		probe := func(port string) string {
			return "{serial: {port: " + port + "}, " + choose("format", "json", "ros2-wrench", "ros2-pose", "bota", "optoforce", "mark10", "digimatic") +
				choose("axes", axes...) + quantity("force", "N", "[kN, Nm]", "[N, N, N]") + quantity("displacement", "mm", "[mm, deg]", "deg", "[m, m, m]") +
				choose("rotation", "[[0, -1, 0], [1, 0, 0], [0, 0, 1]]") + choose("time", "off", "{field: time}", "{unit: ms}") + "}"
		}
		text := "rigs: {name: a, " + choose("axes", axes...) + "probes: [" + probe("a") + strings.TrimPrefix(choose("", ", "+probe("b")), ": ") + "]}"
		config, err := configs.Parse("rig.yaml", []byte(text))
		if err != nil {
			return
		}
		logger := slog.New(slog.DiscardHandler)
		inputs, err := probes.New(config.Rigs[0], probes.Links{}, logger)
		if err == nil {
			_, err = rig.New(inputs.RigOptions(config.Rigs[0]))
		}
		if err != nil {
			t.Fatalf("%s loads, but: %v", text, err)
		}
		for _, p := range config.Rigs[0].Probes {
			for _, q := range []*configs.Quantity{p.Force, p.Displacement} {
				if q != nil && len(q.Fields) != len(q.Scale) {
					t.Errorf("%s has %d fields for %d values", text, len(q.Fields), len(q.Scale))
				}
			}
		}
	})
}
