// Draws where a unit load takes the specimen: one figure for the translations and
// one for the rotations, each of at most three axes.

import { dot, eigen, gram, mix, multiply, norm } from './algebra.js';
import { byId, label, line, picture } from './dom.js';
import { significant } from './numbers.js';

const circle = Array.from({ length: 49 }, (_, i) => [Math.cos(i * Math.PI / 24), Math.sin(i * Math.PI / 24)]);

// unitLoads returns loads at right angles, each either measured or not, with the
// response to each. The measured ones give the axes of their part of the ellipsoid.
function unitLoads(estimate, axes, block) {
  const pushed = estimate.directions.slice(0, estimate.rank).map((direction) => axes.map((i) => direction[i]));
  const basis = eigen(gram(pushed, axes.length));
  const wasPushed = ({ value }) => value > 1 - 1e-4;
  const inside = basis.filter(wasPushed).map(({ vector }) => vector);
  const outside = basis.filter((pair) => !wasPushed(pair)).map(({ vector }) => vector);

  const responses = inside.map((vector) => multiply(block, vector));
  const overlaps = responses.map((a) => responses.map((b) => dot(a, b)));
  const combine = (shares) => axes.map((_, i) => dot(shares, inside.map((vector) => vector[i])));
  const principal = eigen(overlaps).map(({ vector }) => combine(vector));

  const load = (vector, measured) => ({ vector, measured, response: multiply(block, vector) });
  return [...principal.map((vector) => load(vector, true)), ...outside.map((vector) => load(vector, false))];
}

// viewpoint returns the screen's right and up, in the rig's axes.
function viewpoint(count) {
  if (count < 3) return [[1, 0].slice(0, count), [0, 1].slice(0, count)];
  const turn = byId('turn').valueAsNumber * Math.PI / 180;
  const tilt = 0.4;
  return [
    [-Math.sin(turn), Math.cos(turn), 0],
    [-Math.sin(tilt) * Math.cos(turn), -Math.sin(tilt) * Math.sin(turn), Math.cos(tilt)],
  ];
}

function figure(estimate, group, size) {
  const radius = size / 2 - 18;
  const axes = group.axes.slice(0, 3);
  const block = axes.map((i) => axes.map((j) => estimate.compliance[i][j]));
  const loads = unitLoads(estimate, axes, block);
  const measured = loads.filter((load) => load.measured);
  const longest = Math.sqrt(Math.max(...eigen(gram(block, axes.length)).map(({ value }) => value))) || 1;

  const screen = viewpoint(axes.length);
  const project = (vector) => multiply(screen, vector);
  const place = ([right, up], scale) => [size / 2 + scale * right, size / 2 - scale * up];
  const ellipse = (a, b, style) => line(circle.map(([c, s]) => place(mix(c, a, s, b), radius / longest)), style);

  const frame = axes.map((axis, i) => {
    const [right, up] = screen.map((row) => row[i]);
    return [
      line([place([right, up], -radius), place([right, up], radius + 2)], 'frame'),
      label(...place([right, up - 0.04], radius + 11), 'middle faint', estimate.axes[axis]),
    ];
  });

  // The outline of the measured part is the ellipse that its responses span on the screen.
  const halfAxes = eigen(gram(measured.map((load) => project(load.response)), 2))
    .map(({ value, vector }) => vector.map((component) => component * Math.sqrt(Math.max(value, 0))));
  const outline = measured.length > 1 && ellipse(...halfAxes, 'solid surface');

  const rings = loads.map((one, i) => loads.slice(0, i).map((other) => {
    const style = one.measured && other.measured ? 'solid fine' : 'dashed';
    return ellipse(project(one.response), project(other.response), style);
  }));

  const spokes = loads.map((load) => {
    if (load.measured) {
      return line([-radius, radius].map((reach) => place(project(load.response), reach / longest)), 'solid');
    }
    // An unmeasured load is shown by its own direction, since its response may be nil.
    const ends = [-radius, radius].map((reach) => place(project(load.vector), reach));
    return [line(ends, 'dashed'), label(ends[0][0] + 5, ends[0][1], '', '?')];
  });

  const lengths = measured.map((load) => norm(load.response) * group.unit.factor).sort((p, q) => q - p);
  const figures = lengths.map((length) => significant(length, 3)).join(', ');
  const caption = figures ? `${figures} ${group.unit.symbol}` : 'not measured';
  return picture(size, size + 14, `${group.rotation ? 'Rotation' : 'Translation'}: ${caption}`,
    frame, outline, rings, spokes, label(size / 2, size + 8, 'middle', caption));
}

export function showEllipsoids(result) {
  const groups = result.groups.slice(0, 2);
  const size = groups.length > 1 ? 200 : 260;
  byId('turn').oninput = () => showEllipsoids(result);
  byId('turning').hidden = groups.every((group) => group.axes.length < 3);
  byId('ellipsoids').replaceChildren(...groups.map((group) => figure(result.estimate, group, size)));
}
