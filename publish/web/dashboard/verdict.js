// Says in one line whether the matrix can be trusted.

import { byId, setText } from './dom.js';
import { count, direction, duration, number } from './units.js';

function judge({ rigs, status, estimate, age }) {
  if (!status) return ['caution', rigs.length ? 'No such rig' : 'No rigs are running', rigs.length ? 'Choose one above.' : ''];
  const old = estimate ? `The figures below are ${duration(age)} old.` : '';
  const has = (code) => status.warnings.some((warning) => warning.code === code);
  if (status.state === 'stale') return ['alarm', 'Stale: samples have stopped', `${old} Look at the probes.`];
  if (status.state === 'stopped') return ['alarm', 'Stopped', old];
  const down = status.probes.find((probe) => probe.state === 'down');
  if (down) return ['alarm', 'A probe is down', `${down.problem}. ${old}`];
  if (has('taring')) return ['caution', 'Taring', 'Keep the rig at rest.'];
  if (status.state === 'paused') return ['caution', 'Paused', `Samples are kept out of the window. ${old}`];
  if (!estimate) return ['caution', 'Waiting for samples', 'The window is empty.'];

  const { rank, axes, warnings } = estimate;
  const idle = has('no_contact') ? ` There is no contact now. ${old}` : '';
  if (rank === 0) return ['bad', 'Nothing measured', `No force rises above the noise floor. Push along any axis.${idle}`];
  if (warnings.length > 0) return ['bad', 'Do not trust this matrix yet', `Read the warnings below.${idle}`];
  if (has('not_pairing')) return ['bad', 'Do not trust this matrix yet', `The probes do not pair. ${old}`];
  if (rank < axes.length) {
    return ['caution', `Measured in ${rank} of ${axes.length} directions`, `Push along ${direction(axes, estimate.directions[rank])} next.${idle}`];
  }
  const fit = `The fit misses ${number(100 * estimate.relative_error, 2)} % of the displacement, over ${count(estimate.samples)} samples.`;
  return ['good', axes.length > 1 ? 'Measured in every direction' : 'Measured', fit + idle];
}

function say(tone, headline, explanation, name) {
  byId('verdict').dataset.tone = tone;
  setText(byId('headline'), headline);
  setText(byId('explanation'), explanation);
  document.title = [headline, name, 'pliant'].filter(Boolean).join(' · ');
}

export function showVerdict(view) {
  say(...judge(view), view.status?.rig);
  document.body.classList.remove('lost');
  document.body.classList.toggle('outdated', ['stale', 'stopped'].includes(view.status?.state));
}

export function showLost(seconds) {
  say('alarm', 'Connection lost', `Nothing has come from the daemon for ${duration(seconds)}, so nothing here is live. Reconnecting…`);
  document.body.classList.add('lost');
}
