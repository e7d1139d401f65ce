// Follows one rig, and redraws the page for each view that the daemon sends.

import { byId } from './dom.js';
import { follow } from './connection.js';
import { showCommands } from './commands.js';
import { showEllipsoids } from './ellipsoid.js';
import { showExcitation } from './excitation.js';
import { showFit } from './fit.js';
import { showProbes, showRigs, showWarnings } from './health.js';
import { showHistory } from './history.js';
import { showMatrix } from './matrix.js';
import { showLost, showVerdict } from './verdict.js';

function show(view) {
  showRigs(view);
  showVerdict(view);
  byId('rig').hidden = !view.status;
  showCommands(view.status);
  if (!view.status) return;

  showWarnings(view);
  showProbes(view.status);
  const { estimate } = view;
  byId('rig').classList.toggle('empty', !estimate);
  if (!estimate) return;
  showMatrix(estimate, view.measured);
  showExcitation(estimate, view.status.noise_floor);
  showEllipsoids(estimate);
  if (view.fit) showFit(estimate, view.fit);
  if (view.history) showHistory(estimate, view.history);
}

function lose(seconds) {
  showLost(seconds);
  showCommands(null);
}

let stop = () => {};
function open() {
  stop();
  byId('rig').hidden = true; // or one rig's figures would stand under another's name
  stop = follow(new URLSearchParams(location.hash.slice(1)).get('rig') ?? '', show, lose);
}
addEventListener('hashchange', open);
open();
