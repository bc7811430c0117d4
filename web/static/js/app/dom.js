/**
 * @param {string} selector
 * @param {ParentNode} [root]
 */
export const all = (selector, root = document) => /** @type {HTMLElement[]} */ ([...root.querySelectorAll(selector)]);

/**
 * @param {string} selector
 * @param {ParentNode} [root]
 */
export const first = (selector, root = document) => /** @type {HTMLElement | null} */ (root.querySelector(selector));

/**
 * Listens for events from any element that matches, now or after the page has changed.
 * @template {keyof HTMLElementEventMap} Type
 * @param {Type} type
 * @param {string} selector
 * @param {(target: HTMLElement, event: HTMLElementEventMap[Type]) => void} handle
 * @param {HTMLElement} [root]
 */
export function on(type, selector, handle, root = document.body) {
  root.addEventListener(type, (event) => {
    const target = event.target instanceof Element && event.target.closest(selector);
    if (target instanceof HTMLElement) handle(target, event);
  });
}

/** @param {HTMLFormElement} form */
export function fieldsOf(form) {
  const fields = new URLSearchParams();
  for (const [name, value] of new FormData(form)) {
    if (typeof value === 'string') fields.append(name, value);
  }
  return fields;
}

/** @param {number} milliseconds */
export const pause = (milliseconds) => new Promise((resolve) => { setTimeout(resolve, milliseconds); });

/**
 * Wraps a task so that it never overlaps itself. Calls made while it runs lead to one more run.
 * @param {() => Promise<unknown>} task
 */
export function oneAtATime(task) {
  let [busy, due] = [false, false];
  return async () => {
    due = true;
    if (busy) return;
    busy = true;
    try {
      while (due) {
        due = false;
        await task();
      }
    } finally {
      busy = false;
    }
  };
}
