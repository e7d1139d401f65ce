package audit

import (
	"math"

	"example.com/pliant/estimator"
)

// snapshot is what matters of an estimate, to tell when another needs auditing.
type snapshot struct {
	count, window int // of the samples until then, and of those in the window
	rank          int
	relativeError float64
	compliance    []float64
}

func (s *snapshot) take(result *estimator.Result, count, window int) {
	s.count = count
	s.window = window
	s.rank = result.Rank
	s.relativeError = result.RelativeError
	s.compliance = append(s.compliance[:0], result.Compliance.RawMatrix().Data...)
}

// isShattered reports whether the fit has got far worse.
func (s *snapshot) isShattered(result *estimator.Result) bool {
	const noticeable = 0.01
	return s.compliance != nil && result.RelativeError > 2*worsening*s.relativeError+noticeable
}

// fitDiffers reports whether the fit has got much better or worse, or has another rank.
func (s *snapshot) fitDiffers(result *estimator.Result) bool {
	now := result.RelativeError + resolution
	then := s.relativeError + resolution
	return s.compliance == nil || result.Rank != s.rank || now > worsening*then || then > worsening*now
}

// rowDiffers reports whether a row of the compliance has moved by more than the given fraction.
func (s *snapshot) rowDiffers(result *estimator.Result, fraction float64) bool {
	axes, _ := result.Compliance.Dims()
	var moved, size [MaxAxes]float64
	var typical float64
	for i := range axes {
		for j, entry := range result.Compliance.RawRowView(i) {
			moved[i] += square(entry - s.compliance[i*axes+j])
			size[i] += square(entry)
		}
		typical += size[i]
	}
	// A row that was hardly pushed is small and restless.
	least := 0.0
	if result.Rank < axes {
		least = square(unpushedSize) * typical / math.Max(float64(result.Rank), 1)
	}
	for i := range axes {
		if moved[i] > square(fraction)*max(size[i], least) {
			return true
		}
	}
	return false
}
