// What plots and views need from the page: elements, colours, and to be told when to draw.

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Record<string, string>} [attributes]
 * @param {(Node | string)[]} children
 */
export function element(tag, attributes = {}, ...children) {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children);
  return made;
}

const inks = /** @type {const} */ ([
  'surface', 'text', 'muted', 'line', 'accent', 'warn', 'series-1', 'series-2', 'series-3', 'series-4',
  'density-low', 'density-mid', 'density-high', 'point', 'point-edge', 'trail', 'drift', 'noise', 'plane',
]);

/**
 * The name of a CSS custom property that holds a colour.
 * @typedef {typeof inks[number]} Ink
 */

/** @typedef {{colours: Record<Ink, string>, size: number, family: string}} Theme */

/**
 * Reads the colours and type in force at an element. `size` is in CSS pixels.
 * @param {HTMLElement} root
 * @returns {Theme}
 */
export function readTheme(root) {
  const probe = root.appendChild(element('span', { hidden: '' }));
  const colours = /** @type {Record<Ink, string>} */ ({});
  for (const ink of inks) {
    probe.style.color = `var(--${ink})`;
    colours[ink] = getComputedStyle(probe).color;
  }
  probe.remove();
  const { fontSize, fontFamily } = getComputedStyle(root);
  return { colours, size: parseFloat(fontSize), family: fontFamily };
}

/**
 * Calls `draw` at most once a frame, after a request or a change of size or theme. If `draw` returns
 * true it is called again in the next frame. Off screen nothing is animated, and requests are met
 * once a second, so that a printed page is whole.
 * @param {HTMLElement} area
 * @param {(theme: Theme, seconds: number) => boolean | void} draw is given the time since the frame before
 */
export function createDrawLoop(area, draw) {
  /** @type {Theme | undefined} */
  let theme;
  let [wanted, visible, pending, later, previous] = [true, false, 0, 0, 0];

  /** @param {number} now */
  function frame(now) {
    [wanted, pending] = [false, 0];
    if (area.clientWidth === 0 || area.clientHeight === 0) return;
    theme ??= readTheme(area);
    const again = draw(theme, previous ? Math.min((now - previous) / 1000, 0.25) : 0);
    previous = again && visible ? now : 0;
    wanted ||= Boolean(again);
    if (previous) request();
  }

  function request() {
    wanted = true;
    if (visible) pending ||= requestAnimationFrame(frame);
    else later ||= setTimeout(catchUp, 1000);
  }

  function catchUp() {
    later = 0;
    if (wanted) pending ||= requestAnimationFrame(frame);
  }

  function restyle() {
    theme = undefined;
    request();
  }

  const resizes = new ResizeObserver(restyle);
  const sightings = new IntersectionObserver((entries) => {
    visible = entries[entries.length - 1].isIntersecting;
    if (wanted) request();
  }, { rootMargin: '200px' });
  resizes.observe(area);
  sightings.observe(area);
  document.addEventListener('themechange', restyle);

  return {
    request,
    destroy() {
      visible = false;
      cancelAnimationFrame(pending);
      clearTimeout(later);
      resizes.disconnect();
      sightings.disconnect();
      document.removeEventListener('themechange', restyle);
    },
  };
}

/**
 * An entry of a legend. Its symbol is a class in views.css.
 * @typedef {{label: string, ink?: Ink, symbol?: string}} Key
 */

/** @type {WeakMap<HTMLElement, string>} */
const shownKeys = new WeakMap();

/**
 * @param {HTMLElement} legend
 * @param {Key[]} keys
 */
export function showKeys(legend, keys) {
  const signature = JSON.stringify(keys);
  if (shownKeys.get(legend) === signature) return;
  shownKeys.set(legend, signature);
  legend.replaceChildren(...keys.map(({ label, ink = 'text', symbol }) => {
    if (!symbol) return element('span', { class: 'viz-note' }, label);
    const swatch = element('i', { class: `viz-swatch viz-swatch-${symbol}` });
    swatch.style.color = `var(--${ink})`;
    return element('span', {}, swatch, label);
  }));
}
