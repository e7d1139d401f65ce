// Works the buttons and the downloads.

import { byId, setText } from './dom.js';
import { number, sentence } from './units.js';

let status = null; // of the rig on show, or null while it is out of reach
let token = '';

const route = (rig, leaf) => `api/rigs/${encodeURIComponent(rig)}/${leaf}`;

function tell(tone, text) {
  byId('reply').dataset.tone = tone;
  setText(byId('reply'), text);
}

function askForToken() {
  const dialog = byId('login');
  dialog.returnValue = '';
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.onclose = () => resolve(dialog.returnValue && byId('token').value);
  });
}

async function send(rig, command) {
  tell('caution', `Sent ${command}…`);
  try {
    const headers = token ? { Authorization: `Bearer ${token}` } : {};
    const response = await fetch(route(rig, `commands/${command}`), { method: 'POST', headers });
    const reply = await response.json();
    if (response.status === 401 && (token = await askForToken())) return await send(rig, command);
    const noise = reply.noise ? `; the force noise is ${reply.noise.map((v) => number(v, 2)).join(', ')}` : '';
    tell(response.ok ? 'good' : 'bad', `${rig}: ${sentence(reply.message + noise)}`);
  } catch {
    token = '';
    tell('bad', `${rig}: No answer came to ${command}.`);
  }
}

byId('tare').onclick = () => status && send(status.rig, 'tare');
byId('reset').onclick = () => status && send(status.rig, 'reset');
byId('pause').onclick = () => status && send(status.rig, status.state === 'paused' ? 'resume' : 'pause');

export function showCommands(current) {
  status = current;
  for (const id of ['tare', 'reset', 'pause']) byId(id).ariaDisabled = String(!status);
  if (!status) return;
  setText(byId('pause'), status.state === 'paused' ? 'Resume' : 'Pause');
  byId('download-window').href = route(status.rig, 'window');
  byId('download-estimate').href = route(status.rig, 'estimate');
  byId('download-estimate').download = `${status.rig}-estimate.json`;
}
