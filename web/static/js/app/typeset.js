// Typesets the elements that have data-tex, and lets the keyboard reach whatever has to be scrolled.
import { all } from './dom.js';

/** @type {typeof import('../../vendor/katex/katex.js').default | undefined} */
let katex;

/** The formula that each element shows. @type {WeakMap<Element, string | undefined>} */
const shown = new WeakMap();

/** @type {(element: HTMLElement, tex: string | undefined) => boolean} */
export const isTypeset = (element, tex) => shown.has(element) && shown.get(element) === tex;

/** @param {ParentNode} root */
export async function typeset(root) {
  if (root.querySelector('[data-tex]')) katex ??= (await import('../../vendor/katex/katex.js')).default;
  for (const element of all('[data-tex]', root)) {
    const { tex } = element.dataset;
    if (!tex || isTypeset(element, tex) && element.firstElementChild) continue;
    katex?.render(tex, element, { throwOnError: false, strict: false, displayMode: element.classList.contains('equation') });
    shown.set(element, tex);
  }
  markScrollers();
}

let marking = 0;

export function markScrollers() {
  marking ||= requestAnimationFrame(() => {
    marking = 0;
    for (const box of all('[data-scrolls]')) {
      if (box.scrollWidth > box.clientWidth || box.scrollHeight > box.clientHeight) box.tabIndex = 0;
      else box.removeAttribute('tabindex');
    }
  });
}
