// Lists the saved specimens of the rig on show, with their mean and standard deviation.

import { rigRoute } from './connection.js';
import { byId, html, setChildren, setText } from './dom.js';

// The list is fetched again this often, since another page or a script may save too.
const refreshMilliseconds = 2000;

let rigName = null;
// An answer is shown only if no later request has been made.
let requests = 0;

function table(page) {
  const cells = (row) => row.map((text) => html('td', {}, text));
  const link = (label, file) => html('a', {
    href: rigRoute(rigName, `specimens/${encodeURIComponent(file)}`),
    title: `Download ${file}`,
    download: '',
  }, label);
  return html('table', {},
    html('thead', {}, html('tr', {}, page.header.map((text) => html('th', { scope: 'col' }, text)))),
    html('tbody', {}, page.rows.map(([label, ...rest], i) =>
      html('tr', {}, html('td', {}, link(label, page.files[i])), cells(rest)))),
    html('tfoot', {}, page.statistics.map((row) => html('tr', {}, cells(row)))));
}

function show(page, match) {
  const isEmpty = page.rows.length === 0;
  let where = `Each is a file in ${page.folder}. To take one out of the table, remove its file.`;
  if (isEmpty) {
    where = match ? 'No label holds that text.' : `None yet. Save will keep them in ${page.folder}.`;
  }
  setChildren(byId('specimen-table'), isEmpty ? [] : [table(page)]);
  setText(byId('specimen-notes'), [...page.notes, where].join(' '));
  setText(byId('saved-summary'), page.summary);
  byId('specimen-table').hidden = isEmpty;
  byId('saved').hidden = isEmpty;
  byId('download-table').hidden = isEmpty;
  byId('match').hidden = isEmpty && !match;
}

export async function refreshSpecimens() {
  const request = ++requests;
  if (rigName === null) return;
  const match = byId('match').value;
  const query = match ? `?${new URLSearchParams({ match })}` : '';
  byId('download-table').href = rigRoute(rigName, `specimens.csv${query}`);
  try {
    const response = await fetch(`dashboard/specimens/${encodeURIComponent(rigName)}${query}`);
    const page = await response.json();
    if (request !== requests) return;
    if (response.ok) {
      show(page, match);
    } else {
      setText(byId('specimen-notes'), page.message);
    }
  } catch {
    // The banner says when the daemon is out of reach.
  }
}

// followSpecimens takes the rig on show, or null.
export function followSpecimens(rig) {
  const name = rig?.can_save ? rig.name : null;
  byId('specimens').hidden = name === null;
  if (name === rigName) return;
  rigName = name;
  byId('specimen-table').replaceChildren();
  byId('saved').hidden = true;
  refreshSpecimens();
}

async function keepRefreshing() {
  if (!document.hidden) await refreshSpecimens();
  setTimeout(keepRefreshing, refreshMilliseconds);
}

byId('match').oninput = refreshSpecimens;
byId('saved-summary').onclick = (event) => {
  event.preventDefault(); // the address's fragment names the rig
  byId('specimens').scrollIntoView();
};
keepRefreshing();
