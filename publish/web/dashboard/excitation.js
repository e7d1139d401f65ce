// Sets the force along each principal direction against the noise floor.

import { byId, label, line, picture, svg } from './dom.js';

const width = 380;
const rowHeight = 40;
const longestDirection = 46;

function shorten(text) {
  return text.length > longestDirection ? `${text.slice(0, longestDirection - 1)}…` : text;
}

export function showExcitation({ bars, floor, floor_text: floorText }) {
  // The scale is logarithmic, since noise lies decades below a push.
  const greatest = 1.5 * Math.max(bars[0]?.force ?? 0, floor) || 1;
  const least = Math.min(greatest / 300, floor / 10 || Infinity);
  const across = (force) => width * Math.max(0.005, Math.log(force / least) / Math.log(greatest / least));

  const rows = bars.map(({ direction, force, text, measured }, i) => {
    const top = i * rowHeight;
    return [
      label(0, top + 14, measured ? '' : 'faint', shorten(measured ? direction : `not measured: ${direction}`)),
      label(width, top + 14, 'end faint', text),
      svg('rect', { y: top + 19, width: across(force), height: 14, rx: 2, class: measured ? 'bar' : 'bar dropped' }),
      floor > 0 && line([[across(floor), top + 17], [across(floor), top + 37]], 'floor'),
    ];
  });
  const base = bars.length * rowHeight + 12;
  const footnote = floor > 0
    ? label(Math.min(across(floor) - 4, width - 130), base, 'accent', floorText)
    : label(0, base, 'faint', 'No noise floor is set, so noise can pass for a push.');
  const description = 'The RMS force along each principal direction, on a logarithmic scale';
  byId('excitation').replaceChildren(picture(width, base + 6, description, rows, footnote));
}
