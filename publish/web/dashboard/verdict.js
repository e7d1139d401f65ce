// Shows the banner, which says whether the result can be trusted, and if not, what to do.

import { byId, html, setChildren, setText } from './dom.js';
import { duration } from './numbers.js';

function showBanner({ tone, headline, explanation, faults }, rigName) {
  byId('verdict').dataset.tone = tone;
  setText(byId('headline'), headline);
  setText(byId('explanation'), explanation);
  setChildren(byId('warnings'), (faults ?? []).map((fault) =>
    html('li', { 'data-tone': fault.tone }, html('strong', {}, `${fault.title}:`), ' ', fault.text)));
  document.title = [headline, rigName, 'pliant'].filter(Boolean).join(' · ');
}

export function showVerdict({ verdict, rig }) {
  showBanner(verdict, rig?.name);
  document.body.classList.remove('lost');
  document.body.classList.toggle('outdated', verdict.tone === 'alarm');
}

export function showLost(seconds) {
  showBanner({
    tone: 'alarm',
    headline: 'Connection lost',
    explanation: `Nothing has come from the daemon for ${duration(seconds)}, so nothing here is live. Reconnecting…`,
  });
  document.body.classList.add('lost');
}
