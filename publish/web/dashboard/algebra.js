// A little linear algebra, for matrices of at most three rows.

export const dot = (a, b) => a.reduce((sum, v, i) => sum + v * b[i], 0);

export const apply = (matrix, vector) => matrix.map((row) => dot(row, vector));

// mix returns s·a + t·b.
export const mix = (s, a, t, b) => a.map((v, i) => s * v + t * b[i]);

// gram returns the sum of v·vᵀ over vectors of the given length.
export function gram(vectors, length) {
  const entry = (i, j) => vectors.reduce((sum, v) => sum + v[i] * v[j], 0);
  return Array.from({ length }, (_, i) => Array.from({ length }, (__, j) => entry(i, j)));
}

// eigen returns the values and unit vectors of a symmetric matrix, by Jacobi's rotations.
export function eigen(matrix) {
  const vectors = matrix.map((row, i) => row.map((_, j) => Number(i === j)));
  const form = (a, b) => dot(a, apply(matrix, b));
  for (let sweep = 0; sweep < 8; sweep++) {
    for (let p = 0; p < vectors.length; p++) {
      for (let q = p + 1; q < vectors.length; q++) {
        const [a, b] = [vectors[p], vectors[q]];
        const angle = Math.atan2(2 * form(a, b), form(a, a) - form(b, b)) / 2;
        [vectors[p], vectors[q]] = [mix(Math.cos(angle), a, Math.sin(angle), b), mix(-Math.sin(angle), a, Math.cos(angle), b)];
      }
    }
  }
  return vectors.map((vector) => ({ value: form(vector, vector), vector }));
}
