// Package estimator fits a passive compliance matrix to forces and displacements.
//
// Given n×m matrices X and B, whose columns are the force and the displacement
// of one sample, it solves
//
//	minimise ‖AX − B‖ over all A with A + Aᵀ ⪰ 0
//
// and, where X has rank r < n and many A fit equally well, returns the one of
// least norm. All norms are Frobenius norms. The method is Algorithm 1 of Gillis
// and Sicilia, "Minimum-norm solutions of the non-symmetric semidefinite
// Procrustes problem". With the singular value decomposition X = UΣVᵀ cut to r terms:
//
//  1. find U, Σ and r;
//  2. solve the r×r problem among the directions U, whose symmetric part has rank s;
//  3. read off Z, the response outside U to forces inside it;
//  4. choose the rest of A.
//
// [Solve] does this once for given X and B. For a stream, keep a [Summary] of
// the samples (package window keeps a sliding one) and pass it to a [Solver].
package estimator
