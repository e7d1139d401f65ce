// Writes the few numbers that the page works out itself. The daemon words all others.

// fixed writes a value so that its last digit stands for at most the given step.
export function fixed(value, step) {
  const places = Math.max(0, -Math.floor(Math.log10(step) + 1e-9));
  const text = places > 9 || Math.abs(value) >= 1e9 ? value.toExponential(2) : value.toFixed(places);
  return Number(text) === 0 ? text.replace('-', '') : text.replace(/^-/, '−');
}

export function significant(value, digits) {
  return value === 0 ? '0' : fixed(value, Math.abs(value) / 10 ** (digits - 1));
}

export function duration(seconds) {
  if (seconds < 120) return `${Math.round(seconds)} s`;
  if (seconds < 7200) return `${Math.round(seconds / 60)} min`;
  return `${Math.round(seconds / 3600)} h`;
}

// heading writes a name and its unit, if it has one.
export function heading(name, unit) {
  return unit.symbol ? `${name} (${unit.symbol})` : name;
}

// extent returns the least and the greatest of some values.
export function extent(values) {
  let low = Infinity;
  let high = -Infinity;
  for (const value of values) {
    low = Math.min(low, value);
    high = Math.max(high, value);
  }
  return low <= high ? [low, high] : [0, 0];
}
