// Plots the force against the displacement along the direction pushed, with the fitted line.

import { byId, dots, label, line, picture, setText } from './dom.js';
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
  if (!box.hasChildNodes()) box.append(picture(1, 1, '')); // an empty box is hidden, and has no size
  const uncoupled = curve.uncoupled ? ' Movement from loads in other directions is taken out.' : '';
  setText(byId('curve-note'), `Measured ${curve.direction}.${uncoupled}`);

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
      label(frame.left + 8, frame.top + 17, 'accent', 'dashed: the fit'),
    ]);
}
