// Makes an element like another, in place, so that focus, carets and scrolling survive. Nothing is
// ever moved, since a field that is moved loses the focus.

/**
 * Says whether `from` is to be made like `to`, and may amend `to` first.
 * @typedef {(from: HTMLElement, to: HTMLElement) => boolean} Check
 */

/** @type {(from: Node, to: Node, check: Check) => void} */
export function morph(from, to, check) {
  if (!(from instanceof HTMLElement && to instanceof HTMLElement)) {
    if (from.nodeValue !== to.nodeValue) from.nodeValue = to.nodeValue;
  } else if (check(from, to)) {
    copyAttributes(from, to);
    morphChildren(from, to, check);
    copyValue(from, to);
  }
}

/** @type {(from: HTMLElement, to: HTMLElement) => void} */
function copyAttributes(from, to) {
  for (const name of from.getAttributeNames()) {
    if (!to.hasAttribute(name)) from.removeAttribute(name);
  }
  for (const { name, value } of to.attributes) {
    if (from.getAttribute(name) !== value) from.setAttribute(name, value);
  }
}

/** @type {(from: HTMLElement, to: HTMLElement) => void} */
function copyValue(from, to) {
  if (!from.matches('input, select, textarea') || from.matches('[type="file"]')) return;
  const [field, model] = /** @type {HTMLInputElement[]} */ ([from, to]);
  if (field.value !== model.value) field.value = model.value;
  if (field.checked !== model.checked) field.checked = model.checked;
}

/** @type {(node: Node) => string | null} */
const idOf = (node) => (node instanceof Element ? node.getAttribute('id') : null);

/**
 * Pairs children by id, and those with none by their place.
 * @type {(from: HTMLElement, to: HTMLElement, check: Check) => void}
 */
function morphChildren(from, to, check) {
  const left = [...from.childNodes];
  for (const child of to.childNodes) {
    const id = idOf(child);
    const at = left.findIndex((node, i) => node.nodeName === child.nodeName && idOf(node) === id && (id !== null || i === 0));
    if (at < 0) {
      from.insertBefore(document.importNode(child, true), left[0] ?? null);
      continue;
    }
    for (const passed of left.splice(0, at)) passed.remove();
    morph(left.splice(0, 1)[0], child, check);
  }
  for (const extra of left) extra.remove();
}
