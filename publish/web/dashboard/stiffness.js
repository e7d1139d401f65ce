// Shows the result's headline: the stiffness along the direction that was pushed hardest.

import { byId, html, setChildren, setText } from './dom.js';

const nothing = { direction: '', value: '–', error: '', unit: '', compliance: '' };

// showStiffness takes null while the window is empty.
export function showStiffness(result) {
  const { direction, value, error, unit, compliance } = result?.headline ?? nothing;
  setText(byId('direction'), direction);
  setText(byId('stiffness-value'), value);
  byId('stiffness-value').classList.toggle('words', value.includes(' '));
  setText(byId('stiffness-error'), error && `± ${error}`);
  setText(byId('stiffness-unit'), unit);
  setText(byId('compliance'), compliance && `Compliance ${compliance}`);

  byId('standing').dataset.tone = result?.standing.tone ?? 'neutral';
  setText(byId('standing'), result?.standing.text ?? '');
  byId('result').classList.toggle('doubtful', !result?.estimate.usable);
  const others = result?.others ?? [];
  setChildren(byId('others'), others.flatMap(({ title, text }) => [html('dt', {}, title), html('dd', {}, text)]));
  setText(byId('corrections'), result?.corrections ?? '');
  setText(byId('advice'), result?.advice ?? '');
}
