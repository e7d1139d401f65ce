// Plots the displacement that was measured against what A predicts, axis by axis.

import { byId, dots, label, line, picture, svg } from './dom.js';
import { extent } from './numbers.js';
import { padded } from './plot.js';

const left = 4;
const top = 18;
const side = 112;

function tile({ axis, span, measured, predicted }) {
  const [low, high] = padded(extent([...measured, ...predicted]));
  const offset = (value) => side * (value - low) / (high - low);
  const bottom = top + side;
  return picture(side + 2 * left, bottom + 6, `Along ${axis}, over a span of ${span}`,
    label(left, 12, '', axis.slice(0, 8)),
    label(left + side, 12, 'end faint', span),
    svg('rect', { x: left, y: top, width: side, height: side, class: 'frame' }),
    line([[left, bottom], [left + side, top]], 'frame'),
    dots(measured.map((value, k) => [left + offset(predicted[k]), bottom - offset(value)])));
}

export function showFit(tiles) {
  byId('fit').replaceChildren(...tiles.map(tile));
}
