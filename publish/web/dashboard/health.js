// Lists the rigs, and one rig's warnings and probes.

import { byId, html, setChildren, setText } from './dom.js';
import { count, sentence } from './units.js';

// showRigs keeps the links that it has made, so that none loses the focus.
export function showRigs({ rigs, status }) {
  const list = byId('rigs');
  const names = JSON.stringify(rigs.map((rig) => rig.name));
  if (list.dataset.names !== names) {
    list.dataset.names = names;
    list.replaceChildren(...rigs.map(({ name }) =>
      html('li', {}, html('a', { href: `#${new URLSearchParams({ rig: name })}` }, name, html('small', {})))));
  }
  rigs.forEach(({ name, state, down, doubtful }, i) => {
    const link = list.children[i].firstChild;
    link.ariaCurrent = name === status?.rig ? 'page' : null;
    link.dataset.tone = down || ['stale', 'stopped'].includes(state) ? 'bad' : state === 'running' && !doubtful ? 'good' : 'caution';
    setText(link.lastChild, down ? 'probe down' : state === 'running' && doubtful ? 'needs a look' : state);
  });
}

export function showWarnings({ status, estimate, broker_problem: broker }) {
  const item = (tone, text) => html('li', { 'data-tone': tone }, sentence(text));
  setChildren(byId('warnings'), [
    ...(estimate?.warnings ?? []).map((warning) => item('bad', warning.message)),
    ...status.warnings.filter((warning) => warning.code !== 'taring').map((warning) => item('caution', warning.message)),
    ...(broker ? [item('caution', `estimates are not being published: ${broker}`)] : []),
  ]);
}

const tally = (counts) => Object.entries(counts).filter(([, n]) => n > 0).map(([what, n]) => `${count(n)} ${what.replaceAll('_', ' ')}`);

export function showProbes({ probes, counters }) {
  setChildren(byId('probes'), probes.map((probe) => {
    const rejected = tally(probe.rejected).join(', ');
    return html('li', { 'data-tone': probe.state !== 'open' ? 'bad' : probe.problem ? 'caution' : 'good' },
      html('strong', {}, probe.name), html('span', {}, probe.state),
      probe.problem !== '' && html('p', {}, probe.problem),
      html('p', {}, `${count(probe.accepted)} readings; rejected: ${rejected || 'none'}`));
  }));
  const { rejected, estimates, ...worthTelling } = counters;
  setText(byId('counters'), `${probes.length ? '' : 'This rig has no probes. '}Since the start: ${tally(worthTelling).join(', ') || 'nothing'}.`);
}
