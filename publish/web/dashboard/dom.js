// Builds elements. Strings only ever become text nodes, so no name can be markup.

export const byId = (id) => document.getElementById(id);

function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children.flat(2).filter((child) => child !== null && child !== false));
  return element;
}

export const html = (tag, attributes, ...children) => fill(document.createElement(tag), attributes, children);

export const svg = (tag, attributes, ...children) =>
  fill(document.createElementNS('http://www.w3.org/2000/svg', tag), attributes, children);

export const picture = (width, height, label, ...children) =>
  svg('svg', { viewBox: `0 0 ${width} ${height}`, role: 'img', 'aria-label': label }, ...children);

export const label = (x, y, style, text) => svg('text', { x, y, class: style }, text);

export const line = (points, style) =>
  svg('polyline', { points: points.map(([x, y]) => `${x.toFixed(1)},${y.toFixed(1)}`).join(' '), class: style });

// setText and setChildren leave alone what is unchanged, so that it can be
// selected, and is not read aloud again.
export function setText(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

export function setChildren(element, children) {
  const old = [...element.children];
  if (old.length !== children.length || old.some((child, i) => !child.isEqualNode(children[i]))) {
    element.replaceChildren(...children);
  }
}
