package cone

import "example.com/pliant/estimator/internal/dense"

// maxRankOneSteps is generous for a good guess and wastes little on a bad one.
const maxRankOneSteps = 8

type rankOne struct {
	q, step []float64
	hessian dense.Matrix
}

// solveRankOne tries the usual case of a stream, in which one eigenvalue is
// clipped. Then M = qqᵀ and T = T⁰ + qqᵀ/W, so Newton needs only the r unknowns
// of Tq = 0, and no eigenvectors. It reports whether the result has passed the
// remaining condition, T ⪰ 0.
func (p *Projector) solveRankOne() bool {
	r := p.Target.Rows
	s := &p.rankOne
	s.q = dense.Resized(s.q, r)
	s.step = dense.Resized(s.step, r)
	s.hessian.Resize(r, r)
	copy(s.q, p.Multiplier.Data)
	for range maxRankOneSteps {
		p.linearizeRankOne()
		length := dense.Dot(s.q, s.q)
		if limit := precision / 8 * p.norm; dense.Dot(s.step, s.step) <= limit*limit*length {
			p.Optimality = dense.Root(&p.Root, &p.work, r-1, p.floor) / p.norm
			copy(p.Multiplier.Data, s.q)
			return p.Root.Rows == r-1 && p.Optimality <= precision
		}
		if !dense.SolveDefinite(&s.hessian, s.step) {
			break
		}
		dense.AddScaled(s.q, -1, s.step)
		p.Iterations++
	}
	return false
}

// linearizeRankOne puts T in p.work, Tq in step and its derivative in hessian.
func (p *Projector) linearizeRankOne() {
	s := &p.rankOne
	for i, qi := range s.q {
		target := p.Target.Row(i)
		excess := p.excess.Row(i)
		t := p.work.Row(i)
		hessian := s.hessian.Row(i)
		var image, diagonal float64
		for j, qj := range s.q {
			scaled := qj * (excess[j] + 1)
			t[j] = target[j] + qi*scaled
			hessian[j] = t[j] + qi*scaled
			image += t[j] * qj
			diagonal += qj * scaled
		}
		s.step[i] = image
		hessian[i] += diagonal
	}
}
