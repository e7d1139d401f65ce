package fit

import "example.com/pliant/internal/results"

// Table sets several results side by side.
func Table(all []*Result) *results.Table {
	var specimens []results.Specimen
	for _, result := range all {
		specimens = append(specimens, results.Specimen{Label: result.Name(), Estimate: result.Message})
	}
	return results.NewTable(specimens)
}
