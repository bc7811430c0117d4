/**
 * @typedef {object} Gestures
 * @property {() => boolean} canTurn
 * @property {(right: number, down: number) => void} turn by shares of the picture's size
 * @property {(factor: number) => void} zoom
 * @property {() => void} reset
 * @property {(x: number, y: number) => void} tap at a pixel
 */

/** How far a pointer may slip, in pixels, and still tap. */
const SLIP = 5;

/**
 * Reads the mouse, touch and the keyboard.
 * @param {HTMLCanvasElement} canvas
 * @param {Gestures} on
 */
export function listenForGestures(canvas, on) {
  /** @type {Map<number, {x: number, y: number}>} */
  const pointers = new Map();
  let travelled = 0;

  canvas.addEventListener('pointerdown', ({ pointerId, button, clientX: x, clientY: y, isTrusted }) => {
    if (button !== 0) return;
    travelled = pointers.size ? Infinity : 0;
    pointers.set(pointerId, { x, y });
    if (isTrusted) canvas.setPointerCapture(pointerId);
  });

  canvas.addEventListener('pointermove', ({ pointerId, clientX: x, clientY: y }) => {
    const before = pointers.get(pointerId);
    if (!before) return;
    const [, other] = [...pointers].find(([id]) => id !== pointerId) ?? [];
    pointers.set(pointerId, { x, y });
    travelled += Math.hypot(x - before.x, y - before.y);
    if (travelled < SLIP || !on.canTurn()) return;
    const size = Math.min(canvas.clientWidth, canvas.clientHeight);
    if (other) on.zoom((Math.hypot(x - other.x, y - other.y) + 1) / (Math.hypot(before.x - other.x, before.y - other.y) + 1));
    else on.turn((x - before.x) / size, (y - before.y) / size);
  });

  canvas.addEventListener('pointerup', (event) => {
    if (pointers.delete(event.pointerId) && travelled < SLIP) on.tap(event.offsetX, event.offsetY);
  });
  canvas.addEventListener('pointercancel', (event) => pointers.delete(event.pointerId));

  // A plain wheel scrolls the page. A pinch on a trackpad arrives as the wheel with Ctrl.
  canvas.addEventListener('wheel', (event) => {
    if (!(event.ctrlKey || event.metaKey) || !on.canTurn()) return;
    event.preventDefault();
    on.zoom(Math.exp(-Math.sign(event.deltaY) * Math.min(Math.abs(event.deltaY), 20) / 100));
  }, { passive: false });

  /** @type {Record<string, (() => void) | undefined>} */
  const keys = {
    ArrowLeft: () => on.turn(-0.05, 0),
    ArrowRight: () => on.turn(0.05, 0),
    ArrowUp: () => on.turn(0, -0.05),
    ArrowDown: () => on.turn(0, 0.05),
    '+': () => on.zoom(1.25),
    '=': () => on.zoom(1.25),
    '-': () => on.zoom(0.8),
    0: on.reset,
    Enter: () => on.tap(canvas.clientWidth / 2, canvas.clientHeight / 2),
  };
  canvas.addEventListener('keydown', (event) => {
    const act = keys[event.key];
    if (!act || event.altKey || event.ctrlKey || event.metaKey || !on.canTurn()) return;
    event.preventDefault();
    act();
  });
}
