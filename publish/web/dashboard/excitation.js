// Sets the force along each principal direction against the noise floor.

import { byId, label, line, picture, setText, svg } from './dom.js';
import { direction, number } from './units.js';

const [width, rowHeight, mostRows] = [360, 40, 12];

export function showExcitation(estimate, floor) {
  const { axes, directions, excitation, rank } = estimate;
  const unit = estimate.units.force.includes('') ? '' : ' N';
  // The scale is logarithmic, since noise lies decades below a push.
  const top = Math.max(excitation[0], floor) * 1.5 || 1;
  const bottom = Math.min(top / 300, floor / 10 || Infinity);
  const across = (force) => width * Math.max(0.005, Math.log(force / bottom) / Math.log(top / bottom));

  const shown = excitation.slice(0, mostRows);
  const rows = shown.map((force, i) => [
    label(0, i * rowHeight + 14, i < rank ? '' : 'faint', direction(axes, directions[i]).slice(0, 40)),
    label(width, i * rowHeight + 14, 'end faint', `${i < rank ? '' : 'not measured: '}${number(force)}${unit}`),
    svg('rect', { y: i * rowHeight + 19, width: across(force), height: 14, rx: 2, class: i < rank ? 'bar' : 'bar dropped' }),
    floor > 0 && line([[across(floor), i * rowHeight + 17], [across(floor), i * rowHeight + 37]], 'floor'),
  ]);
  const base = shown.length * rowHeight + 12;
  byId('excitation').replaceChildren(picture(width, base + 6, 'The RMS force along each principal direction, on a logarithmic scale', rows,
    floor > 0 ? label(Math.min(across(floor) - 4, width - 130), base, 'floor-label', `noise floor, ${number(floor)}${unit}`)
      : label(0, base, 'faint', 'No noise floor is set, so noise can pass for a push.')));

  const next = direction(axes, directions[Math.min(rank, axes.length - 1)]);
  setText(byId('advice'), rank === 0 ? 'Push along any axis.' : rank < axes.length ? `Push along ${next} next.`
    : axes.length > 1 ? `All are measured. More force along ${next} would help most.` : '');
}
