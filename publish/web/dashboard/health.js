// Lists the rigs, and one rig's rates and probes.

import { byId, html, setChildren, setText } from './dom.js';

function rigLink(name) {
  return html('li', {}, html('a', { href: `#${new URLSearchParams({ rig: name })}` }, name, html('small', {})));
}

// showRigs keeps the links that it has made, so that none loses the focus.
export function showRigs({ rigs, rig: shown }) {
  const list = byId('rigs');
  const names = rigs.map((rig) => rig.name);
  if (list.dataset.names !== JSON.stringify(names)) {
    list.dataset.names = JSON.stringify(names);
    list.replaceChildren(...names.map(rigLink));
  }
  rigs.forEach(({ name, tone, text }, i) => {
    const link = list.children[i].firstChild;
    link.ariaCurrent = name === shown?.name ? 'page' : null;
    link.dataset.tone = tone;
    setText(link.lastChild, text);
  });
}

export function showFacts(facts) {
  setChildren(byId('facts'), facts.map(({ tone, text }) => html('li', { 'data-tone': tone }, text)));
}

export function showProbes({ probes, counters }) {
  setChildren(byId('probes'), probes.map(({ tone, name, state, problem, counts }) =>
    html('li', { 'data-tone': tone },
      html('strong', {}, name),
      html('span', {}, state),
      html('p', {}, problem),
      html('p', {}, counts))));
  setText(byId('counters'), probes.length > 0 ? counters : `This rig has no probes. ${counters}`);
}
