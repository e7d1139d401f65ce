// Package cone projects onto the positive semidefinite cone in a weighted norm:
//
//	T = argmin over T ⪰ 0 of Σ Wᵢⱼ (Tᵢⱼ − T⁰ᵢⱼ)²,   Wᵢⱼ > 0, Wᵢᵢ = 1.
//
// T is optimal when M = W∘(T − T⁰) satisfies M ⪰ 0 and MT = 0. Any symmetric Z
// splits by the signs of its eigenvalues into Z = T − M with those properties,
// which leaves one equation:
//
//	F(Z) = W∘(T − T⁰) − M = 0.
//
// Four methods are tried, cheapest first: the closed form T = T⁰, Newton for a
// multiplier of rank one, semismooth Newton on F, and a splitting method, which
// takes many more steps but needs no good start.
package cone

import (
	"slices"

	"example.com/pliant/estimator/internal/dense"
)

const (
	// precision is the relative residual at which the methods stop.
	precision = 1e-13
	// acceptable is the relative residual that counts as a solution when
	// rounding keeps Newton from reaching precision.
	acceptable = 1e-11

	// Beyond both this order and this spread of the weights, Newton's linear
	// systems cost more than the whole of the splitting method.
	maxNewtonOrder  = 16
	maxNewtonSpread = 2e4
)

// Projector solves one problem after another, reusing its storage.
type Projector struct {
	// Target and Weight are T⁰ and W. The caller sets them.
	Target, Weight dense.Matrix
	// Multiplier holds rows Q with M = QᵀQ. On entry it is a guess, which may
	// be empty and affects only the time taken.
	Multiplier dense.Matrix
	// MaxSplittingSteps limits the method of last resort.
	MaxSplittingSteps int

	// Root holds independent rows L with T = LᵀL.
	Root dense.Matrix
	// Active reports that T⁰ lay outside the cone.
	Active bool
	// Optimality is the residual of the optimality conditions, relative to T⁰.
	Optimality float64
	// Iterations counts Newton and splitting steps.
	Iterations int

	norm, floor  float64 // ‖T⁰‖, and the size of its rounding error
	weightedNorm float64 // ‖W∘T⁰‖, with weights capped as in measure
	tick         dense.Tick

	z, multiplier dense.Matrix // the iterate and its M
	defect        dense.Matrix // F(Z)/W
	excess        dense.Matrix // 1/W − 1
	eigen         dense.Eigen  // of z
	work          dense.Matrix

	rankOne   rankOne
	newton    newton
	splitting splitting
}

// Project solves the problem in p.Target and p.Weight. Rounding error in the
// target is taken to be relative to the larger of its norm and scale; an
// eigenvalue of that size counts as zero.
func (p *Projector) Project(scale float64, tick dense.Tick) error {
	r := p.Target.Rows
	p.norm = p.Target.Norm()
	p.tick = tick
	p.floor = 64 * dense.Epsilon * max(p.norm, scale)
	p.Optimality = 0
	p.Iterations = 0

	p.work.Copy(&p.Target)
	p.Active = dense.Root(&p.Root, &p.work, r, p.floor) > 4*p.floor
	if !p.Active {
		p.Multiplier.Resize(0, r)
		return nil
	}

	p.excess.Resize(r, r)
	for i, w := range p.Weight.Data {
		p.excess.Data[i] = 1/w - 1
		p.work.Data[i] = min(w, 1) * p.Target.Data[i]
	}
	p.weightedNorm = p.work.Norm()
	if p.Multiplier.Rows == 1 && p.solveRankOne() {
		return nil
	}
	if err := p.iterate(); err != nil {
		return err
	}
	p.eigen.Root(&p.Root, p.eigen.CountUpTo(p.floor), r)
	return nil
}

// iterate leaves the best Z that it can find in p.z, decomposed and measured.
func (p *Projector) iterate() error {
	if p.Multiplier.Rows > 0 {
		p.z.TMul(&p.Multiplier, &p.Multiplier)
		for i, m := range p.z.Data {
			p.z.Data[i] = p.Target.Data[i] + p.excess.Data[i]*m
		}
		if solved, err := p.solveNewton(); solved || err != nil {
			return err
		}
	}
	if p.suitsNewton() {
		p.z.Copy(&p.Target)
		if solved, err := p.solveNewton(); solved || err != nil {
			return err
		}
	}
	return p.solveBySplitting()
}

// suitsNewton reports whether Newton's method is worth trying without a guess.
func (p *Projector) suitsNewton() bool {
	return p.Target.Rows <= maxNewtonOrder || slices.Max(p.Weight.Data) <= maxNewtonSpread*slices.Min(p.Weight.Data)
}

// split finds the M of p.z, given its eigendecomposition.
func (p *Projector) split() {
	p.eigen.Root(&p.Multiplier, 0, p.eigen.CountUpTo(0))
	p.multiplier.TMul(&p.Multiplier, &p.Multiplier)
}

// measure finds F, given p.z and its M.
func (p *Projector) measure() {
	p.defect.Resize(p.z.Rows, p.z.Cols)
	p.work.Resize(p.z.Rows, p.z.Cols)
	for i, z := range p.z.Data {
		defect := z - p.Target.Data[i] - p.excess.Data[i]*p.multiplier.Data[i]
		// A weight above 1 would only magnify the rounding error.
		p.defect.Data[i] = defect
		p.work.Data[i] = defect * min(p.Weight.Data[i], 1)
	}
	p.Optimality = p.work.Norm() / p.weightedNorm
}
