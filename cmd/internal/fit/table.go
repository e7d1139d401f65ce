package fit

import (
	"example.com/pliant/cmd/internal/dynamic"
	"example.com/pliant/internal/results"
)

// Table sets several results side by side.
func Table(all []*Result) *results.Table {
	var specimens []results.Specimen
	for _, result := range all {
		specimens = append(specimens, results.Specimen{Label: result.Name(), Estimate: result.Message})
	}
	return results.NewTable(specimens)
}

// Sweep returns the results whose compliance is complex. It is nil if there are none.
func Sweep(fits []*Result) (sweep dynamic.Sweep) {
	for _, result := range fits {
		if result.Dynamic != nil {
			sweep = append(sweep, result.Dynamic)
		}
	}
	return sweep
}
