package rig

import (
	"fmt"
	"maps"
	"net/url"
	"slices"
	"strconv"
	"strings"
)

// recordedKey returns the name of a setting in a recording.
func recordedKey(setting Setting) string {
	return strings.ReplaceAll(strings.TrimPrefix(setting.Key, "estimator."), ".", "_")
}

// version1Settings are those that every reader of recordings knows. Any other, if
// it is in use, makes the recording one of version 2: an older pliant must refuse
// it, rather than replay it to other estimates.
var version1Settings = []string{
	"tare.at_start", "tare.duration", "contact_threshold", "window.samples", "window.max_age",
	"estimator.method", "estimator.symmetric", "estimator.rank_tolerance", "estimator.noise_floor",
	"estimator.offset", "estimator.characteristic_length",
	"estimator.tolerance", "estimator.accept", // which change no number, so a reader may ignore them
}

// encodeSettings returns the detail of a recording's start row.
func encodeSettings(settings Settings, orientation bool) url.Values {
	values := url.Values{"orientation": {strconv.FormatBool(orientation)}}
	for _, setting := range settingTable {
		if text := setting.Get(settings); text != "" {
			values.Set(recordedKey(setting), text)
		}
		if setting.Get(settings) != setting.Default && !slices.Contains(version1Settings, setting.Key) {
			values.Set("version", "2")
		}
	}
	if settings.Offset != "none" && settings.Offset != "fit" {
		values.Set("version", "2")
	}
	// Version 1 of the format requires these keys, in these forms.
	values.Set("window_samples", strconv.Itoa(settings.WindowSamples))
	values.Set("window_max_age", settings.MaxAge.String())
	values.Set("noise_floor", formatNumber(settings.NoiseFloor))
	values.Set("auto_noise_floor", strconv.FormatBool(settings.AutoNoiseFloor))
	values.Set("fit_offset", strconv.FormatBool(settings.Offset == "fit"))
	return values
}

// decodeSettings reads what encodeSettings wrote. A setting that is missing has its default.
func decodeSettings(recorded url.Values) (settings Settings, orientation bool, err error) {
	values := fromVersion1(recorded)
	for _, setting := range settingTable {
		key := recordedKey(setting)
		if !values.Has(key) {
			continue
		}
		if err := setting.Set(&settings, values.Get(key)); err != nil {
			return settings, false, fmt.Errorf("the setting %s: %w", key, err)
		}
	}
	return settings, values.Get("orientation") == "true", nil
}

// fromVersion1 rewrites the forms that version 1 requires as a configuration has them.
func fromVersion1(recorded url.Values) url.Values {
	values := maps.Clone(recorded)
	if values.Get("window_samples") == "0" {
		values.Del("window_samples")
	}
	if values.Get("window_max_age") == "0s" {
		values.Del("window_max_age")
	}
	if values.Get("auto_noise_floor") == "true" {
		values.Set("noise_floor", "auto")
	}
	if values.Get("fit_offset") == "true" {
		values.Set("offset", "fit")
	}
	return values
}
