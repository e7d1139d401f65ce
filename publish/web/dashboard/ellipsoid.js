// Draws where a unit load takes the specimen: one figure for the translations and
// one for the rotations, each of at most three axes.

import { apply, dot, eigen, gram, mix } from './algebra.js';
import { byId, label, line, picture } from './dom.js';
import { kinds, number } from './units.js';

const circle = Array.from({ length: 49 }, (_, i) => [Math.cos(i * Math.PI / 24), Math.sin(i * Math.PI / 24)]);

// loads returns unit loads at right angles, each either measured or not. The
// measured ones are those that give the axes of their part of the ellipsoid.
function loads(estimate, axes, block) {
  const pushed = estimate.directions.slice(0, estimate.rank).map((vector) => axes.map((i) => vector[i]));
  const split = eigen(gram(pushed, axes.length));
  const [inside, outside] = [true, false].map((wanted) => split.filter(({ value }) => value > 1 - 1e-4 === wanted).map(({ vector }) => vector));
  const responses = inside.map((vector) => apply(block, vector));
  const principal = eigen(responses.map((a) => responses.map((b) => dot(a, b))))
    .map(({ vector: shares }) => axes.map((_, i) => dot(shares, inside.map((vector) => vector[i]))));
  return [...principal.map((vector) => ({ vector, measured: true })), ...outside.map((vector) => ({ vector, measured: false }))];
}

// viewpoint returns the screen's right and up, in the rig's axes.
function viewpoint(count) {
  const [turn, tilt] = [byId('turn').valueAsNumber * Math.PI / 180, 0.4];
  if (count < 3) return [[1, 0].slice(0, count), [0, 1].slice(0, count)];
  return [[-Math.sin(turn), Math.cos(turn), 0], [-Math.sin(tilt) * Math.cos(turn), -Math.sin(tilt) * Math.sin(turn), Math.cos(tilt)]];
}

function figure(estimate, kind, size) {
  const radius = size / 2 - 18;
  const axes = kind.axes.slice(0, 3);
  const block = axes.map((i) => axes.map((j) => estimate.compliance[i][j]));
  const arms = loads(estimate, axes, block).map((load) => ({ ...load, tip: apply(block, load.vector) }));
  const longest = Math.sqrt(Math.max(...eigen(gram(block, axes.length)).map(({ value }) => value))) || 1;
  const screen = viewpoint(axes.length);
  const place = ([right, up], scale) => [size / 2 + scale * right, size / 2 - scale * up];
  const ellipse = (a, b, style) => line(circle.map(([c, s]) => place(mix(c, a, s, b), radius / longest)), style);

  const frame = axes.map((axis, i) => {
    const unit = screen.map((row) => row[i]);
    return [line([place(unit, -radius), place(unit, radius + 2)], 'frame'), label(...place([unit[0], unit[1] - 0.04], radius + 11), 'middle faint', estimate.axes[axis])];
  });
  // The outline of the measured part is the ellipse that its arms span on the screen.
  const seen = arms.filter((arm) => arm.measured).map((arm) => apply(screen, arm.tip));
  const [a, b] = eigen(gram(seen, 2)).map(({ value, vector }) => vector.map((v) => v * Math.sqrt(Math.max(value, 0))));
  const outline = seen.length > 1 && ellipse(a, b, 'solid surface');
  const rings = arms.flatMap((one, i) => arms.slice(0, i).map((other) =>
    ellipse(apply(screen, one.tip), apply(screen, other.tip), one.measured && other.measured ? 'solid fine' : 'dashed')));
  // An unmeasured load is shown by its own direction, since its response may be nil.
  const spokes = arms.map(({ vector, tip, measured }) => {
    const ends = [-radius, radius].map((reach) => place(apply(screen, measured ? tip : vector), measured ? reach / longest : reach));
    return [line(ends, measured ? 'solid' : 'dashed'), !measured && label(ends[0][0] + 5, ends[0][1], '', '?')];
  });
  const lengths = arms.filter((arm) => arm.measured).map((arm) => Math.sqrt(dot(arm.tip, arm.tip)) * kind.unit.factor).sort((p, q) => q - p);
  const caption = lengths.length ? `${lengths.map((length) => number(length)).join(', ')} ${kind.ratio}` : 'not measured';
  return picture(size, size + 14, `${kind.rotation ? 'Rotation' : 'Translation'}: ${caption}`,
    frame, outline, rings, spokes, label(size / 2, size + 8, 'middle', caption));
}

export function showEllipsoids(estimate) {
  const shown = kinds(estimate).slice(0, 2);
  byId('turn').oninput = () => showEllipsoids(estimate);
  byId('turning').hidden = shown.every((kind) => kind.axes.length < 3);
  byId('ellipsoids').replaceChildren(...shown.map((kind) => figure(estimate, kind, shown.length > 1 ? 180 : 260)));
}
