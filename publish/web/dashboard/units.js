// Puts an estimate's numbers into the units and words that people read.

const prefixes = [['', 1], ['m', 1e3], ['µ', 1e6], ['n', 1e9]];

// readable returns the largest unit in which size is at least 0.1.
export function readable(si, size) {
  const fitting = prefixes.find(([, factor]) => size * factor >= 0.1) ?? prefixes.at(-1);
  const [prefix, factor] = si && size > 0 ? fitting : prefixes[0];
  return { symbol: prefix + si, factor };
}

// kinds sorts the axes into those that share their units: translations and rotations.
export function kinds(estimate) {
  const found = new Map();
  estimate.axes.forEach((name, i) => {
    const rotation = ['rx', 'ry', 'rz'].includes(name);
    const [force, si] = [estimate.units.force[i], estimate.units.displacement[i]];
    const key = [rotation, force, si].join();
    if (!found.has(key)) found.set(key, { rotation, force, si, axes: [] });
    found.get(key).axes.push(i);
  });
  return [...found.values()].map((kind) => {
    const largest = Math.max(...kind.axes.flatMap((i) => kind.axes.map((j) => Math.abs(estimate.compliance[i][j]))));
    const unit = readable(kind.si, largest);
    const ratio = unit.symbol || kind.force ? `${unit.symbol || 'unit'}/${kind.force || 'unit'}` : 'raw units';
    return { ...kind, largest, unit, ratio };
  });
}

export const kindOfEachAxis = (estimate) => {
  const all = kinds(estimate);
  return estimate.axes.map((_, i) => all.find((kind) => kind.axes.includes(i)));
};

export function number(value, digits = 3) {
  const size = Math.abs(value);
  const text = size === 0 ? '0' : size < 1e-6 || size >= 1e6 ? value.toExponential(digits - 1)
    : size >= 10 ** digits ? value.toFixed(0) : value.toPrecision(digits);
  return text.replace(/^-/, '−');
}

export const count = (value) => value.toLocaleString('en');

export function duration(seconds) {
  if (seconds < 120) return `${Math.round(seconds)} s`;
  return seconds < 7200 ? `${Math.round(seconds / 60)} min` : `${Math.round(seconds / 3600)} h`;
}

// direction writes a unit vector as the axes that it is made of, such as 0.80 x − 0.60 y.
export function direction(axes, vector) {
  const whole = vector.findIndex((v) => Math.abs(v) >= 0.995);
  if (whole >= 0) return axes[whole];
  const terms = vector.map((v, i) => (Math.abs(v) < 0.1 ? '' : ` ${v < 0 ? '−' : '+'} ${Math.abs(v).toFixed(2)} ${axes[i]}`));
  return terms.join('').replace(/^ \+ /, '').replace(/^ − /, '−');
}

export const sentence = (text) => text.charAt(0).toUpperCase() + text.slice(1) + '.';
