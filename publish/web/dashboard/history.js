// Plots the diagonal of A over the last minutes. The daemon keeps one for each second.

import { byId, html, label, line, seriesStyle } from './dom.js';
import { duration } from './numbers.js';
import { drawPlot, stretches } from './plot.js';

const mostCharts = 2;
const mostAxes = 6;

// pointsOf returns [seconds from now, compliance] for each second in which an axis was measured.
function pointsOf(diagonals, axis, factor) {
  return diagonals.flatMap((diagonal, i) => {
    const value = diagonal?.[axis] ?? null;
    return value === null ? [] : [[i + 1 - diagonals.length, value * factor]];
  });
}

function drawChart(box, names, group, diagonals) {
  const axes = group.axes.slice(0, mostAxes);
  const series = axes.map((axis) => pointsOf(diagonals, axis, group.unit.factor));
  const greatest = Math.max(group.largest * group.unit.factor, ...series.flat().map(([, value]) => value));
  const seconds = 30 * Math.max(1, Math.ceil(diagonals.length / 30));
  const time = { range: [-seconds, 0], suffix: ' s' };
  // The room above the greatest is for the key.
  const compliance = { range: [0, 1.25 * greatest || 1], title: group.unit.symbol };

  drawPlot(box, `The compliance over the last ${duration(seconds)}`, time, compliance, (place, frame) =>
    series.map((points, k) => [
      label(frame.left + 8 + 44 * k, frame.top + 14, `key ${seriesStyle(k)}`, names[axes[k]].slice(0, 5)),
      // The first point is repeated, so that a lone one still shows.
      stretches(points, (before, after) => after[0] - before[0] > 1)
        .map((run) => line([run[0], ...run].map(place), `solid ${seriesStyle(k)}`)),
    ]));
}

export function showHistory({ estimate, groups }, diagonals) {
  const shown = groups.slice(0, mostCharts);
  const boxes = shown.map(() => html('div', { class: 'plot' }));
  byId('history').replaceChildren(...boxes);
  shown.forEach((group, i) => drawChart(boxes[i], estimate.axes, group, diagonals));
}
