// Plots the displacement that was measured against what A predicts, axis by axis.

import { byId, label, line, picture, setText, svg } from './dom.js';
import { number, readable } from './units.js';

function tile(name, si, { measured, predicted }, size) {
  const [low, high] = [Math.min(...measured, ...predicted), Math.max(...measured, ...predicted)];
  const [left, top, side] = [4, 18, size - 8];
  const share = (value) => (high > low ? 0.04 + 0.92 * (value - low) / (high - low) : 0.5);
  const dots = measured.map((value, k) => `M${(left + side * share(predicted[k])).toFixed(1)} ${(top + side * (1 - share(value))).toFixed(1)}h0`);
  const unit = readable(si, high - low);
  const span = `${number((high - low) * unit.factor)} ${unit.symbol}`;
  return picture(size, top + side + 6, `Along ${name}, over a span of ${span}`,
    label(left, 12, '', name.slice(0, 8)), label(left + side, 12, 'end faint', span),
    svg('rect', { x: left, y: top, width: side, height: side, class: 'frame' }),
    line([[left, top + side], [left + side, top]], 'frame'), svg('path', { d: dots.join(''), class: 'dots' }));
}

export function showFit(estimate, series) {
  const size = series.length === 1 ? 240 : 120;
  byId('fit').replaceChildren(...series.map((one, i) => tile(estimate.axes[i], estimate.units.displacement[i], one, size)));
  setText(byId('fit-note'), `Measured is up and predicted is across, for the newest samples. The fit misses ${number(100 * estimate.relative_error, 2)} %. ` +
    'A loop means lag or friction, and a curve a nonlinear specimen.');
}
