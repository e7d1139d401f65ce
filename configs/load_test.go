package configs_test

import (
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
	"time"

	"example.com/pliant/acquire"
	"example.com/pliant/configs"
)

const minimal = "rigs:\n  - name: bench\n    probes:\n      - serial: {port: /dev/ttyUSB0}\n"

func parse(t *testing.T, text string) *configs.Config {
	t.Helper()
	config, err := configs.Parse("rig.yaml", []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	return config
}

func wantEqual(t *testing.T, got, want any) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got  %+v\nwant %+v", got, want)
	}
}

func TestReferenceEqualsTheDefaults(t *testing.T) {
	reference, err := configs.Load("reference.yaml")
	if err != nil {
		t.Fatal(err)
	}
	wantEqual(t, reference, parse(t, minimal))

	want := configs.Default()
	want.Rigs = []configs.Rig{configs.DefaultRig("bench")}
	want.Rigs[0].Probes = reference.Rigs[0].Probes
	wantEqual(t, reference, want)
}

// The loader lists the keys of a section when it meets one that it does not know.
func TestReferenceMentionsEveryKey(t *testing.T) {
	reference, err := os.ReadFile("reference.yaml")
	if err != nil {
		t.Fatal(err)
	}
	_, err = configs.Parse("rig.yaml", []byte(strings.ReplaceAll(`{?, mqtt: {?, embedded: {?}}, http: {?}, rigs: [{?, window: {?},
 estimator: {?}, publish: {?}, probes: [{?, serial: {?}, mqtt: {?}, force: {?}, time: {?}}]}]}`, "?", "qqqqqqqq: 1")))
	sections := 0
	for line := range strings.Lines(err.Error()) {
		if _, keys, found := strings.Cut(strings.TrimSpace(line), "choose from: "); found {
			sections++
			for key := range strings.SplitSeq(keys, ", ") {
				if !strings.Contains(string(reference), key+":") {
					t.Errorf("the reference lacks %s", key)
				}
			}
		}
	}
	wantEqual(t, sections, 13)
}

func TestExamplesLoad(t *testing.T) {
	paths, _ := filepath.Glob("examples/*.yaml")
	if len(paths) == 0 {
		t.Fatal("there are no examples")
	}
	for _, path := range paths {
		if _, err := configs.Load(path); err != nil {
			t.Error(err)
		}
	}
}

func TestTheReadmesExampleLoads(t *testing.T) {
	readme, err := os.ReadFile("../README.md")
	if err != nil {
		t.Fatal(err)
	}
	_, example, _ := strings.Cut(string(readme), "```yaml\n")
	example, _, _ = strings.Cut(example, "```")
	wantEqual(t, parse(t, example+"mqtt: {broker: tcp://127.0.0.1:1883}").Rigs[0].Name, "bench")
}

func TestEveryKeyIsRead(t *testing.T) {
	got := parse(t, `
mqtt: {broker: [tcp://a.example, "ssl://b.example:9"], username: u, password: 007, prefix: lab/c}
http: {listen: off}
rigs:
  - name: bench
    axes: [z, rz]
    probes:
      - serial: {port: /dev/ttyUSB0, baud: 9600}
        force: {fields: [3, tz], unit: [kN, N·m], scale: -1}
      - mqtt: {topic: lab/+/pose}
        time: {field: t, unit: ms, clock: device}
        displacement: {scale: [2, 3]}
    window: {samples: 1_000_000, max_age: 30 s}
    estimator: {method: cardano, symmetric: true, rank_tolerance: 0, noise_floor: .5, offset: fit}
    publish: {max_rate: 50}
`)
	wantEqual(t, got, &configs.Config{
		MQTT: configs.MQTT{
			Brokers: []string{"tcp://a.example:1883", "ssl://b.example:9"}, Username: "u", Password: "007",
			Prefix: "lab/c", Embedded: configs.Default().MQTT.Embedded,
		},
		Rigs: []configs.Rig{{
			Name: "bench", Axes: []string{"z", "rz"},
			Probes: []configs.Probe{{
				Serial: &configs.Serial{Port: "/dev/ttyUSB0", Baud: 9600}, Format: "text",
				Force: &configs.Quantity{
					Fields: []string{"3", "tz"}, Units: []acquire.Unit{{SI: "N", Factor: 1e3}, {SI: "N·m", Factor: 1}}, Scale: []float64{-1, -1},
				},
			}, {
				MQTT: &configs.Subscription{Topic: "lab/+/pose"}, Format: "json", Exact: true,
				Time: &configs.Time{Field: "t", Unit: acquire.Unit{SI: "s", Factor: 1e-3}, Clock: "device"},
				Displacement: &configs.Quantity{
					Fields: []string{"displacement.0", "displacement.1"}, Units: []acquire.Unit{{Factor: 1}, {Factor: 1}}, Scale: []float64{2, 3},
				},
			}},
			Window:    configs.Window{Samples: 1_000_000, MaxAge: 30 * time.Second},
			Estimator: configs.Estimator{Method: "cardano", Symmetric: true, FitOffset: true, NoiseFloor: 0.5},
			Publish:   configs.Publish{MaxRate: 50},
		}},
	})
}

func TestAnAgeAloneLiftsTheLimitOnSamples(t *testing.T) {
	wantEqual(t, parse(t, minimal+"    window: {max_age: 1m}").Rigs[0].Window, configs.Window{MaxAge: time.Minute})
}

func TestAnchorsAndMerges(t *testing.T) {
	config := parse(t, `
rigs:
  - &first {name: a, axes: [z], probes: [{mqtt: {topic: t}}]}
  - {<<: *first, name: b}
---
`)
	config.Rigs[0].Name = "b"
	wantEqual(t, config.Rigs[1], config.Rigs[0])
}

func TestAllErrorsComeAtOnce(t *testing.T) {
	_, err := configs.Parse("rig.yaml", []byte(`rigs:
  - name: bench
    window: {sampels: 10}
    probes:
      - serial: {baud: 96.5}
    estimator:
      offset: yes
`))
	wantEqual(t, err.Error(), `rig.yaml:3: rigs[0].window.sampels: unknown key; did you mean "samples"?
rig.yaml:5: rigs[0].probes[0].serial.port: this key is required
rig.yaml:5: rigs[0].probes[0].serial.baud: expected a whole number from 1 to 100000000, not "96.5"
rig.yaml:7: rigs[0].estimator.offset: unknown value "yes"; choose from: none, fit`)
}

func TestEachMistakeGetsOneError(t *testing.T) {
	rig, probe := minimal+"    ", minimal+"        "
	for text, want := range map[string]string{
		"":                              ":1: rigs: the file is empty",
		"rigs: []":                      ":1: rigs: the list is empty",
		"rigs:\n\t- name: a":            ":2: not valid YAML: indent with spaces",
		"# 5 \xb5m\n" + minimal:         ":1: this line is not UTF-8",
		"rigs:\u00a0[]":                 ":1: this line holds a no-break space",
		minimal + "---\n" + minimal:     ":5: a second YAML document",
		minimal + "rigs: []":            ":5: rigs: this key is already set on line 1",
		minimal + "http: 80":            ":5: http: expected keys and their values, from: listen",
		minimal + "http: {listen: 80}":  ":5: http.listen: expected an address and a port",
		minimal + "mqtt: {prefix: a/+}": ":5: mqtt.prefix: a prefix cannot hold",
		minimal + "mqtt: {prefix: a b}": ":5: mqtt.prefix: the embedded broker allows no spaces",
		minimal + "mqtt: {username: a}": ":5: mqtt.username: the embedded broker has no accounts",

		minimal + "mqtt: {broker: 'localhost:1883'}":                       ":5: mqtt.broker: expected a URL",
		minimal + "mqtt: {broker: 'tcp://a:99999'}":                        ":5: mqtt.broker: the port must be",
		minimal + "mqtt: {broker: 'tcp://a', embedded: {}}":                ":5: mqtt.embedded: the embedded broker runs only if",
		minimal + "  - {name: bench, probes: {mqtt: {topic: t}}}":          `:5: rigs[1].name: "bench" is already used by rigs[0].name on line 2`,
		minimal + "  - {name: b, probes: {serial: {port: /dev//ttyUSB0}}}": `:5: rigs[1].probes.serial.port: "/dev//ttyUSB0" is already used`,
		"rigs: [{name: a/b, probes: [{mqtt: {topic: t}}]}]":                "rigs[0].name: expected a name",
		"rigs: [{nmae: a, probes: [{mqtt: {topic: t}}]}]":                  `did you mean "name"?`,
		"rigs: [{name: a, probes: [{format: text}]}]":                      "a probe needs either serial or mqtt",
		"rigs: [{name: a, probes: [{mqtt: {topic: a/#/b}}]}]":              "a wildcard must be a whole level",
		"rigs:\n- name: a\n  probes:\n  - mqtt:\n      topic: #":           ":5: rigs[0].probes[0].mqtt.topic: the value is missing; if it begins with #",
		minimal + "      - mqtt: {topic: t}":                               "2 probes give the force and 2 the displacement",

		rig + "axes: [x, x, y]":                       `axes[1]: "x" is already used`,
		rig + "window: {samples: 2.7}":                "samples: expected a whole number",
		rig + "window: {samples: 010}":                "samples: expected a whole number",
		rig + "window: {samples: 0}":                  "samples: expected a whole number",
		rig + "window: {max_age: 5}":                  "max_age: expected a duration such as",
		rig + "estimator: {noise_floor: .nan}":        "noise_floor: expected a number",
		rig + "estimator: {noise_floor: inf}":         "noise_floor: expected a number",
		rig + "estimator: {rank_tolerance: 1}":        "rank_tolerance: expected a number from 0 to below 1",
		rig + "estimator: {symmetric: 1}":             "symmetric: expected true or false",
		rig + "estimator: {method: minnorm}":          `did you mean "min-norm"?`,
		rig + "publish: {max_rate: -1}":               "max_rate: expected a number of at least 0",
		probe + "force: {scale: -1}":                  "no probe gives the displacement",
		probe + "force: {fields: [1, ~, 2]}":          "fields[1]: the value is missing",
		probe + "force: {fields: [0, 1, 2]}":          "fields[0]: the columns of a line count from 1",
		probe + "force: {fields: [1, 2, 2]}":          `fields[2]: "2" is already used`,
		probe + "force: {fields: [1]}":                "expected one field for each of the rig's axes, [x y z], but found 1",
		probe + "force: {unit: mm}":                   `unit: the unit "mm" is not one of N, kN`,
		probe + "force: {scale: [1, 2]}":              "scale: expected one value, or one for each",
		probe + "force: {scale: 0}":                   "scale: expected a number other than 0",
		probe + "time: {field: 1}":                    "give the fields of force and displacement",
		probe + "force: {unit: N}\n    axes: [x, rx]": "rx, ry and rz are rotations",
	} {
		_, err := configs.Parse("rig.yaml", []byte(text))
		if err == nil || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), "\n") {
			t.Errorf("%q\n got: %v\nwant: %s", text, err, want)
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add(minimal + "        force: &a {<<: *a, unit: [N], fields: [1, b, 3]}\n")
	f.Fuzz(func(t *testing.T, text string) {
		config, err := configs.Parse("rig.yaml", []byte(text))
		if err == nil && len(config.Rigs) == 0 || err != nil && !strings.HasPrefix(err.Error(), "rig.yaml:") {
			t.Errorf("%q gave %+v, %v", text, config, err)
		}
	})
}
