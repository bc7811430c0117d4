// Ties sliders to their text fields. That of h climbs a ladder of round numbers, and moves all levels together.
import { all, first } from './dom.js';

const RUNGS = [0.001, 0.01, 0.1, 1].flatMap((power) => [1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8].map((digits) => round(digits * power)))
  .filter((h) => h >= 0.002 && h <= 2);

/** @param {number} x */
function round(x) {
  return Number(x.toPrecision(4));
}

/** @type {(slider: HTMLElement) => number[]} */
const levelsOf = (slider) => JSON.parse(slider.dataset.levels ?? '[]');

/** Puts each slider of h at the rung nearest its largest level, unless the visitor is working it. */
export function settleSliders() {
  for (const slider of /** @type {HTMLInputElement[]} */ (all('[data-levels]:not([max])'))) {
    const gaps = RUNGS.map((rung) => Math.abs(Math.log(rung / Math.max(...levelsOf(slider)))));
    slider.max = String(RUNGS.length - 1);
    slider.value = String(gaps.indexOf(Math.min(...gaps)));
    slider.setAttribute('aria-valuetext', levelsOf(slider).join(', '));
  }
}

/**
 * Writes a slider's value into its field.
 * @param {HTMLInputElement} slider
 */
export function transfer(slider) {
  const field = /** @type {HTMLInputElement} */ (first(`#${slider.dataset.slides}`));
  const levels = levelsOf(slider);
  const scale = RUNGS[slider.valueAsNumber] / Math.max(...levels);
  field.value = levels.length ? levels.map((h) => round(h * scale)).join(', ') : slider.value;
  slider.setAttribute('aria-valuetext', field.value);
}
