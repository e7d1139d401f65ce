// Plots the diagonal of A over the last minutes. A point stands for a second.

import { byId, label, line, picture } from './dom.js';
import { duration, kinds, number } from './units.js';

const [width, left, right, top] = [360, 44, 8, 22];

// runs cuts values into unbroken stretches of [index, value].
function runs(values) {
  const found = [[]];
  values.forEach((value, i) => (value === null ? found.push([]) : found.at(-1).push([i, value])));
  return found.filter((run) => run.length > 0);
}

function chart(estimate, kind, points, height) {
  const axes = kind.axes.slice(0, 6);
  const series = axes.map((axis) => points.map((point) => point.diagonal?.[axis] ?? null));
  const most = Math.max(kind.largest, ...series.flat()) * 1.05 || 1;
  const seconds = Math.min(300, 30 * Math.ceil(points.length / 30) || 30);
  const base = height - 18;
  const place = ([i, value]) => [width - right - (width - left - right) * (points.length - 1 - i) / seconds, base - (base - top) * value / most];
  return picture(width, height, `The compliance in ${kind.ratio} over the last ${duration(seconds)}`,
    line([[left, top], [left, base], [width - right, base]], 'frame'),
    label(0, 12, 'faint', kind.ratio), label(left - 4, top + 9, 'end faint', number(most * kind.unit.factor, 2)), label(left - 4, base, 'end faint', '0'),
    label(left, height - 3, 'faint', `${duration(seconds)} ago`), label(width - right, height - 3, 'end faint', 'now'),
    series.map((values, k) => [
      label(width - right - 40 * (axes.length - 1 - k), 12, `end key series-${k}`, estimate.axes[axes[k]].slice(0, 5)),
      ...runs(values).map((run) => line([run[0], ...run].map(place), `solid series-${k}`)),
    ]));
}

export function showHistory(estimate, points) {
  const shown = kinds(estimate).slice(0, 2);
  byId('history').replaceChildren(...shown.map((kind) => chart(estimate, kind, points, shown.length > 1 ? 110 : 170)));
}
