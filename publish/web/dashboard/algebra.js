// A little linear algebra, for matrices of at most three rows.

export const dot = (a, b) => a.reduce((sum, value, i) => sum + value * b[i], 0);

export const norm = (vector) => Math.sqrt(dot(vector, vector));

export const multiply = (matrix, vector) => matrix.map((row) => dot(row, vector));

// mix returns s·a + t·b.
export const mix = (s, a, t, b) => a.map((value, i) => s * value + t * b[i]);

// gram returns the sum of v·vᵀ over vectors of the given length.
export function gram(vectors, length) {
  const indices = [...Array(length).keys()];
  const entry = (i, j) => vectors.reduce((sum, vector) => sum + vector[i] * vector[j], 0);
  return indices.map((i) => indices.map((j) => entry(i, j)));
}

// eigen returns the values and unit vectors of a symmetric matrix, by Jacobi's rotations.
export function eigen(matrix) {
  const sweeps = 8;
  const vectors = matrix.map((row, i) => row.map((_, j) => Number(i === j)));
  const form = (a, b) => dot(a, multiply(matrix, b));
  for (let sweep = 0; sweep < sweeps; sweep++) {
    for (let p = 0; p < vectors.length; p++) {
      for (let q = p + 1; q < vectors.length; q++) {
        const a = vectors[p];
        const b = vectors[q];
        const angle = Math.atan2(2 * form(a, b), form(a, a) - form(b, b)) / 2;
        vectors[p] = mix(Math.cos(angle), a, Math.sin(angle), b);
        vectors[q] = mix(-Math.sin(angle), a, Math.cos(angle), b);
      }
    }
  }
  return vectors.map((vector) => ({ value: form(vector, vector), vector }));
}
