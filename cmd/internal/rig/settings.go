package rig

import (
	"fmt"
	"net/url"
	"slices"
	"strconv"
	"time"

	"example.com/pliant/configs"
)

// recordedSettings points to each setting that an estimate depends on, by its key in a recording.
func recordedSettings(c *configs.Rig) map[string]any {
	e := &c.Estimator
	return map[string]any{
		"window_samples": &c.Window.Samples, "window_max_age": &c.Window.MaxAge, "contact_threshold": &c.ContactThreshold,
		"method": &e.Method, "symmetric": &e.Symmetric, "fit_offset": &e.FitOffset, "rank_tolerance": &e.RankTolerance,
		"noise_floor": &e.NoiseFloor, "auto_noise_floor": &e.AutoNoiseFloor, "characteristic_length": &e.CharacteristicLength,
	}
}

func encodeSettings(config configs.Rig, orientation []int) url.Values {
	values := url.Values{"orientation": {strconv.FormatBool(orientation != nil)}}
	for key, setting := range recordedSettings(&config) {
		switch setting := setting.(type) {
		case *int:
			values.Set(key, strconv.Itoa(*setting))
		case *time.Duration:
			values.Set(key, setting.String())
		case *float64:
			values.Set(key, strconv.FormatFloat(*setting, 'g', -1, 64))
		case *bool:
			values.Set(key, strconv.FormatBool(*setting))
		case *string:
			values.Set(key, *setting)
		}
	}
	return values
}

func decodeSettings(values url.Values, config *configs.Rig) (orientation []int, err error) {
	for key, setting := range recordedSettings(config) {
		text := values.Get(key)
		switch setting := setting.(type) {
		case *int:
			*setting, err = strconv.Atoi(text)
		case *time.Duration:
			*setting, err = time.ParseDuration(text)
		case *float64:
			*setting, err = strconv.ParseFloat(text, 64)
		case *bool:
			*setting, err = strconv.ParseBool(text)
		case *string:
			*setting = text
		}
		if err != nil {
			return nil, fmt.Errorf("the setting %s cannot be %.40q", key, text)
		}
	}
	if values.Get("orientation") == "true" {
		if orientation = orientationAxes(config.Axes); slices.Contains(orientation, -1) {
			return nil, fmt.Errorf("an orientation needs the axes rx, ry and rz, not %v", config.Axes)
		}
	}
	return orientation, nil
}

func orientationAxes(axes []string) []int {
	return []int{slices.Index(axes, "rx"), slices.Index(axes, "ry"), slices.Index(axes, "rz")}
}
