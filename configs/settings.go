package configs

import (
	"slices"
	"strings"

	"gopkg.in/yaml.v3"

	"example.com/pliant/estimator"
	"example.com/pliant/internal/limit"
	"example.com/pliant/rig"
)

// Settings returns the settings of the rig's engine: those that the fields of r
// hold, and all the others that the file gave.
func (r Rig) Settings() rig.Settings {
	var s rig.Settings
	for _, setting := range rig.AllSettings() {
		if text, given := r.otherSettings[setting.Key]; given {
			_ = setting.Set(&s, text) // the loader has checked it
		}
	}
	s.TareAtStart = r.Tare.AtStart
	s.TareDuration = r.Tare.Duration
	s.ContactThreshold = r.ContactThreshold
	s.WindowSamples = r.Window.Samples
	s.MaxAge = r.Window.MaxAge
	s.Method = estimator.Method(r.Estimator.Method)
	s.Symmetric = r.Estimator.Symmetric
	s.RankTolerance = max(r.Estimator.RankTolerance, limit.NoRankTolerance)
	s.NoiseFloor = r.Estimator.NoiseFloor
	s.AutoNoiseFloor = r.Estimator.AutoNoiseFloor
	s.CharacteristicLength = r.Estimator.CharacteristicLength
	if r.Estimator.FitOffset && s.Offset == "" {
		s.Offset = "fit"
	}
	return s
}

// setSettings is the inverse of Settings. The settings must have their defaults.
func (r *Rig) setSettings(s rig.Settings) {
	r.Tare = Tare{AtStart: s.TareAtStart, Duration: s.TareDuration}
	r.ContactThreshold = s.ContactThreshold
	if s.WindowSamples > 0 || s.MaxAge > 0 {
		r.Window = Window{Samples: s.WindowSamples, MaxAge: s.MaxAge}
	}
	r.Estimator = Estimator{
		Method:               string(s.Method),
		Symmetric:            s.Symmetric,
		FitOffset:            s.Offset != "none",
		RankTolerance:        s.RankTolerance,
		NoiseFloor:           s.NoiseFloor,
		AutoNoiseFloor:       s.AutoNoiseFloor,
		CharacteristicLength: s.CharacteristicLength,
	}
	if s.RankTolerance == limit.NoRankTolerance {
		r.Estimator.RankTolerance = 0
	}

	inFields := r.Settings()
	for _, setting := range rig.AllSettings() {
		text := setting.Get(s)
		if text == "" || text == setting.Get(inFields) {
			continue
		}
		if r.otherSettings == nil {
			r.otherSettings = map[string]string{}
		}
		r.otherSettings[setting.Key] = text
	}
}

// settingKeys returns the keys that settings have just below a prefix, such as "window.".
func settingKeys(prefix string) (keys []string) {
	for _, setting := range rig.AllSettings() {
		rest, isBelow := strings.CutPrefix(setting.Key, prefix)
		key, _, _ := strings.Cut(rest, ".")
		if isBelow && !slices.Contains(keys, key) {
			keys = append(keys, key)
		}
	}
	return keys
}

// readSettings reads the engine's settings from the keys of a rig.
func readSettings(s section, axes []string) rig.Settings {
	nodes := map[string]node{}
	collectSettings(s, "", nodes)

	var settings rig.Settings
	for _, setting := range rig.AllSettings() {
		if setting.Default != "" {
			_ = setting.Set(&settings, setting.Default) // a test holds each default to be valid
		}
		if n, given := nodes[setting.Key]; given {
			readSetting(n, setting, &settings)
		}
	}
	for _, setting := range rig.AllSettings() {
		n, given := nodes[setting.Key]
		if !given {
			continue
		}
		if err := setting.Check(settings, axes); err != nil {
			n.fail("%v", err)
		}
	}
	return settings
}

// collectSettings finds the value of each setting whose key begins with prefix.
func collectSettings(s section, prefix string, nodes map[string]node) {
	for _, key := range settingKeys(prefix) {
		s.optional(key, func(n node) {
			inner := prefix + key + "."
			if keys := settingKeys(inner); keys != nil {
				collectSettings(n.section(keys...), inner, nodes)
			} else {
				nodes[prefix+key] = n
			}
		})
	}
}

func readSetting(n node, setting rig.Setting, settings *rig.Settings) {
	problemsBefore := n.problems()
	var text string
	if setting.Choices != nil {
		text = n.choice(setting.Choices...)
	} else {
		text = n.flatText()
	}
	isEmptyList := n.Kind == yaml.SequenceNode && len(n.Content) == 0
	if n.problems() > problemsBefore || (isEmptyList && setting.List) {
		return
	}
	if n.Kind == yaml.SequenceNode && !setting.List {
		n.fail("expected a single value")
		return
	}
	if err := setting.Set(settings, text); err != nil {
		n.fail("%v", err)
	}
}

// flatText returns a value as a flag would have it: a list with commas, and a list
// of lists with semicolons between those.
func (n node) flatText() string {
	if n.Kind != yaml.SequenceNode {
		return n.text()
	}
	if len(n.Content) == 0 {
		return ""
	}
	var parts []string
	separator := ","
	for _, element := range n.list() {
		if element.Kind != yaml.SequenceNode {
			parts = append(parts, element.text())
			continue
		}
		var row []string
		for _, entry := range element.list() {
			row = append(row, entry.text())
		}
		parts = append(parts, strings.Join(row, ","))
		separator = ";"
	}
	return strings.Join(parts, separator)
}
