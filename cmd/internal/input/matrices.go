package input

import (
	"fmt"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"example.com/pliant/acquire/table"
	"example.com/pliant/publish"
)

// Matrices are the paper's X and B, in SI: one axis a row, and one sample a column.
type Matrices struct {
	// Name is what messages call the file of forces.
	Name  string
	Axes  []string
	Units publish.Units
	X, B  *mat.Dense
}

// ReadMatrices reads the forces from one file and the displacements from another.
func (f *Flags) ReadMatrices(xPath, bPath string) (*Matrices, error) {
	if f.Force != nil || f.Displacement != nil || f.Decimal != "auto" || f.SkipDamaged || f.Time+f.TimeUnit != "" ||
		f.Table != 0 || f.HasPairedFiles() {
		return nil, usagef("--force, --displacement, --time, --table, --decimal and --skip-damaged are for a table, " +
			"and do not go with --x and --b")
	}
	name, x, err := readMatrix(xPath)
	if err != nil {
		return nil, err
	}
	_, b, err := readMatrix(bPath)
	if err != nil {
		return nil, err
	}
	axes, samples := x.Dims()
	if rows, columns := b.Dims(); rows != axes || columns != samples {
		return nil, fmt.Errorf("%s is %d×%d, but %s is %d×%d; both need one axis a row and one sample a column",
			xPath, axes, samples, bPath, rows, columns)
	}
	unnamed := make([]table.Column, axes)
	c, err := f.newConversion(name, unnamed, unnamed)
	if err != nil {
		return nil, err
	}
	for i := range axes {
		floats.Scale(c.force[i], x.RawRowView(i))
		floats.Scale(c.displacement[i], b.RawRowView(i))
	}
	return &Matrices{Name: name, Axes: c.axes, Units: c.units, X: x, B: b}, nil
}

func readMatrix(path string) (name string, matrix *mat.Dense, err error) {
	file, err := OpenFile(path)
	if err != nil {
		return "", nil, err
	}
	defer file.Close()
	content, err := table.Read(file.Name, file)
	if err != nil {
		return "", nil, err
	}
	matrix, err = content.Matrix()
	return file.Name, matrix, err
}
