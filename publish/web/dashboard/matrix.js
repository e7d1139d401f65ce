// Shows A as a heat map. It is a table, so that it can be read aloud and copied.

import { byId, html, setText } from './dom.js';
import { kindOfEachAxis, kinds, number } from './units.js';

// fixed writes a value to the place of the largest one's fourth digit, so that noise looks like it.
function fixed(value, largest) {
  const places = 3 - Math.floor(Math.log10(largest));
  return places >= 0 && places <= 6 ? value.toFixed(places).replace(/^-(?=[0.]*$)/, '').replace('-', '−') : number(value);
}

export function showMatrix(estimate, measured) {
  const { axes, compliance, standard_error: errors } = estimate;
  const [kind, all] = [kindOfEachAxis(estimate), kinds(estimate)];

  const cell = (i, j) => {
    // Each block of like units has its own scale of colour.
    const [{ factor }, hottest] = [kind[i].unit, Math.sqrt(kind[i].largest * kind[j].largest)];
    const value = fixed(compliance[i][j] * factor, hottest * factor);
    if (!measured[j]) return html('td', { class: 'unmeasured' }, value, html('small', {}, 'not measured'));
    const error = errors?.[i][j] ?? null;
    const td = html('td', { class: compliance[i][j] < 0 ? 'negative' : '' }, value, html('small', {}, error === null ? '± ?' : `± ${number(error * factor, 2)}`));
    td.style.setProperty('--heat', Math.min(Math.abs(compliance[i][j]) / hottest, 1) || 0);
    return td;
  };
  const heading = (scope, name, unit) => html('th', { scope }, name, all.length > 1 && html('small', {}, unit));
  byId('matrix').replaceChildren(html('table', {},
    html('caption', {}, `Displacement (row) per force (column)${all.length > 1 ? '' : ` in ${all[0].ratio}`}, with standard errors`),
    html('tr', {}, html('th', {}), axes.map((name, j) => heading('col', name, `per ${kind[j].force || 'unit'}`))),
    axes.map((name, i) => html('tr', {}, heading('row', name, kind[i].unit.symbol), axes.map((_, j) => cell(i, j))))));
  byId('matrix-panel').classList.toggle('wide', axes.length > 4);

  const stiffness = axes.length === 1 && estimate.stiffness && kind[0].force && kind[0].si;
  setText(byId('matrix-note'), [
    stiffness && `That is a stiffness of ${number(estimate.stiffness[0][0] / kind[0].unit.factor, 4)} ${kind[0].force}/${kind[0].unit.symbol}.`,
    measured.includes(false) && 'A hatched column has not been pushed along by itself. Its values only complete the matrix.',
    estimate.constraint_active && 'Plain least squares would not have been passive; this is the best fit that is.',
  ].filter(Boolean).join(' '));
}
