package estimator

import (
	"math"

	"example.com/pliant/estimator/internal/cone"
	"example.com/pliant/estimator/internal/dense"
)

// reduced is steps 2 and 3: the r×r problem among the directions kept.
//
// Let A⁰ be its least-squares solution and H⁰ the symmetric part of that. The
// skew part of the answer can be eliminated pair by pair, and with
// Tᵢⱼ = √(σᵢσⱼ)·Hᵢⱼ what remains is a weighted projection onto the semidefinite
// cone. Its condition number is about κ/2, where the problem as posed has κ².
type reduced struct {
	response dense.Matrix // least squares in the rig's axes: row j is the response to uⱼ
	plain    dense.Matrix // A⁰
	root     dense.Matrix // rows L with LᵀL the symmetric part of the answer
	skew     dense.Matrix // its skew part

	projector cone.Projector
	// multiplier is the last one found, in the rig's axes, because the
	// directions may change sign and order from one window to the next.
	multiplier dense.Matrix
	scale      []float64 // √σ
	work       dense.Matrix
}

func (p *reduced) leastSquares(data *data, d *directions) {
	g := d.g.Slice(0, d.rank)
	p.response.MulT(&g, &data.b)
	for j, square := range d.svd.Squares[:d.rank] {
		dense.Scale(p.response.Row(j), data.scaleB/square)
	}
}

// explained returns the share of ‖B‖² that direction j accounts for.
func (p *reduced) explained(d *directions, j int) float64 {
	return dense.Dot(p.response.Row(j), p.response.Row(j)) * d.svd.Squares[j]
}

func (p *reduced) solve(d *directions, symmetric bool, tick dense.Tick) error {
	r := d.rank
	p.plain.MulT(&d.kept, &p.response)
	p.scale = dense.Resized(p.scale, r)
	for i := range p.scale {
		p.scale[i] = math.Sqrt(d.sigma[i])
	}
	p.poseProjection(d.sigma[:r], symmetric)

	guess := &p.projector.Multiplier
	guess.Resize(0, r)
	if p.multiplier.Rows > 0 && p.multiplier.Cols == d.kept.Cols {
		guess.MulT(&p.multiplier, &d.kept)
		divideColumns(guess, p.scale)
	}
	if err := p.projector.Project(1, tick); err != nil {
		return err
	}
	multiplyColumns(guess, p.scale)
	p.multiplier.Mul(guess, &d.kept)

	p.root.Copy(&p.projector.Root)
	divideColumns(&p.root, p.scale)
	p.skew.Zero(r, r)
	if !symmetric {
		p.recoverSkew(d.svd.Squares)
	}
	return nil
}

func (p *reduced) poseProjection(sigma []float64, symmetric bool) {
	r := len(sigma)
	target := &p.projector.Target
	weight := &p.projector.Weight
	target.Resize(r, r)
	weight.Resize(r, r)
	for i, si := range sigma {
		for j := i; j < r; j++ {
			sj := sigma[j]
			upper := p.plain.At(i, j)
			lower := p.plain.At(j, i)
			h := (upper + lower) / 2
			w := 2 * si * sj / (si*si + sj*sj)
			if symmetric {
				// One number must serve for both entries, and the better
				// measured of them counts for more.
				h = (upper*sj*sj + lower*si*si) / (si*si + sj*sj)
				w = 1 / w
			}
			t := h * p.scale[i] * p.scale[j]
			target.Set(i, j, t)
			target.Set(j, i, t)
			weight.Set(i, j, w)
			weight.Set(j, i, w)
		}
	}
}

// recoverSkew shares each change to the symmetric part between the two entries
// that it touches, so that the one under the weaker force gives way more.
func (p *reduced) recoverSkew(squares []float64) {
	p.work.TMul(&p.root, &p.root)
	for i := range p.skew.Rows {
		for j := i + 1; j < p.skew.Rows; j++ {
			h := p.work.At(i, j)
			upper := p.plain.At(i, j)
			lower := p.plain.At(j, i)
			skew := (squares[i]*(h-lower) - squares[j]*(h-upper)) / (squares[i] + squares[j])
			p.skew.Set(i, j, skew)
			p.skew.Set(j, i, -skew)
		}
	}
}

// change sets dst to what the constraint adds to A⁰.
func (p *reduced) change(dst *dense.Matrix) {
	dst.TMul(&p.root, &p.root)
	dense.AddScaled(dst.Data, 1, p.skew.Data)
	dense.AddScaled(dst.Data, -1, p.plain.Data)
}

// residual returns ‖(answer − A⁰)Σ‖, the price of the constraint.
func (p *reduced) residual(sigma []float64) float64 {
	p.change(&p.work)
	multiplyColumns(&p.work, sigma)
	return p.work.Norm()
}

func multiplyColumns(m *dense.Matrix, by []float64) {
	for i := range m.Rows {
		row := m.Row(i)
		for j, scale := range by[:len(row)] {
			row[j] *= scale
		}
	}
}

func divideColumns(m *dense.Matrix, by []float64) {
	for j, divisor := range by {
		scale := 1 / divisor
		for i := j; i < len(m.Data); i += m.Cols {
			m.Data[i] *= scale
		}
	}
}
