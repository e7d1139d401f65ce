// Package column names the columns of the CSV files that pliant writes.
package column

import "regexp"

var notInName = regexp.MustCompile(`[^\pL\pN]+`)

// Name returns one such as compliance_x_y. Only an axis's letters and digits are
// kept, so none can make a spreadsheet split a cell or run a formula.
func Name(quantity string, axes ...string) string {
	for _, axis := range axes {
		quantity += "_" + notInName.ReplaceAllString(axis, "_")
	}
	return quantity
}
