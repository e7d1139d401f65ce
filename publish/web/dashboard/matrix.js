// Shows A as a heat map. It is a table, so that it can be read aloud and copied.

import { byId, html, setChildren, setText } from './dom.js';

function cell({ value, error, measured, heat }) {
  const text = value.replace(/^-/, '−');
  if (!measured) return html('td', { class: 'unmeasured' }, text, html('small', {}, 'not measured'));
  const element = html('td', { class: heat < 0 ? 'negative' : '' }, text, html('small', {}, `± ${error || '?'}`));
  element.style.setProperty('--heat', Math.abs(heat));
  return element;
}

function axisHeading(scope, name, unit) {
  return html('th', { scope }, name, unit ? html('small', {}, unit) : null);
}

export function showMatrix({ matrix, estimate: { axes } }) {
  const columns = axes.map((name, j) => axisHeading('col', name, matrix.column_units[j]));
  const rows = axes.map((name, i) =>
    html('tr', {}, axisHeading('row', name, matrix.row_units[i]), matrix.cells[i].map(cell)));
  setChildren(byId('matrix'), [
    html('table', {}, html('caption', {}, matrix.caption), html('tr', {}, html('th', {}), columns), rows),
  ]);
  byId('matrix-panel').classList.toggle('wide', axes.length > 4);
  setText(byId('matrix-note'), matrix.note);
}
