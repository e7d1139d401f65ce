// Plots the force against the displacement along the direction pushed, with the fitted line.

import { byId, dots, label, line, setText } from './dom.js';
import { extent, heading } from './numbers.js';
import { drawPlot, padded } from './plot.js';

// showCurve takes null if nothing was pushed.
export function showCurve(curve) {
  const box = byId('curve');
  if (!curve) {
    box.replaceChildren();
    setText(byId('curve-note'), 'The curve appears when you push.');
    return;
  }
  const inUnits = ([displacement, force]) => [
    displacement * curve.displacement_unit.factor,
    force * curve.force_unit.factor,
  ];
  const points = curve.points.map(inUnits);
  const fit = curve.fit.map(inUnits);
  const axis = (i, title) => ({ range: padded(extent([...points, ...fit].map((point) => point[i]))), title });

  drawPlot(box, `Force against displacement ${curve.direction}, with a slope of ${curve.slope}`,
    axis(0, heading('displacement', curve.displacement_unit)),
    axis(1, heading('force', curve.force_unit)),
    (place, frame) => [
      dots(points.map(place)),
      line(fit.map(place), 'fitted'),
      label(frame.left + 8, frame.top + 17, 'accent', `— fit: ${curve.slope}`),
    ]);
  const uncoupled = curve.uncoupled ? ', less the movement that loads in other directions cause' : '';
  setText(byId('curve-note'), `Both are ${curve.direction}${uncoupled}.`);
}
