// Ranges and ticks. A logarithmic axis is a linear one over log₁₀ of the values.
import { formatNumber, formatPower, roundTo } from './format.js';

/** @typedef {[number, number]} Range */

/**
 * @typedef {object} Axis
 * @property {string} label
 * @property {number[]} covers values that must be in view
 * @property {boolean} [log]
 * @property {boolean} [tight] leaves no margin round them
 */

/**
 * Returns the range for an axis. The previous one is kept while it still fits, so that the picture
 * stays put as data arrive.
 * @param {Axis} axis
 * @param {Range} [previous]
 * @returns {Range}
 */
export function steadyRange({ covers, log, tight }, previous) {
  const values = (log ? covers.map(Math.log10) : covers).filter(Number.isFinite);
  let [low, high] = values.length ? [Math.min(...values), Math.max(...values)] : [0, 1];
  const slack = (log ? 0.9 : Math.abs(high) * 1e-14) - (high - low);
  if (slack >= 0) {
    const half = log ? slack / 2 : Math.abs(high) / 100 || 1;
    [low, high] = [low - half, high + half];
  }
  const fits = previous && previous[0] <= low && high <= previous[1];
  if (fits && high - low > (tight ? 0.85 : 0.62) * (previous[1] - previous[0])) return previous;
  const margin = tight ? 0 : 0.08 * (high - low);
  return [low === 0 && !log ? 0 : low - margin, high + margin];
}

/**
 * Returns about `count` round values, 1, 2 or 5 times a power of ten apart, with their labels.
 * @param {Range} range
 * @param {number} count
 */
export function linearTicks([low, high], count) {
  const rough = (high - low) / Math.max(count, 2);
  const place = Math.floor(Math.log10(rough / 0.72));
  const step = ([1, 2].find((m) => m * 10 ** place >= 0.64 * rough) ?? 5) * 10 ** place;
  const largest = Math.max(-low, high);
  const plain = largest >= 1e-3 && (largest < 1e5 || (place < 0 && largest < 1e15));
  const first = Math.ceil(low / step - 1e-9);
  return Array.from({ length: Math.floor(high / step + 1e-9) - first + 1 }, (_, i) => {
    const at = (first + i) * step;
    return { at, label: plain && at !== 0 ? roundTo(at, place) : formatNumber(at + 0, 14) };
  });
}

/**
 * Returns powers of ten, and the 2s and 5s between them where the range is short.
 * @param {Range} range of exponents
 * @param {number} count how many labels there is room for
 * @param {boolean} decimal prefers 0.01 to 10⁻²
 */
export function logTicks([low, high], count, decimal) {
  const powers = Math.floor(high) - Math.ceil(low) + 1;
  const stride = Math.ceil(powers / Math.max(count, 2)) || 1;
  const labelAll = powers < 2 || (decimal && 3 * (high - low) <= count + 1);
  const ticks = [];
  for (let exponent = Math.floor(low / stride) * stride; exponent <= high; exponent += stride) {
    for (const factor of high - low < 4 ? [1, 2, 5] : [1]) {
      const power = `${factor === 1 ? '' : `${factor}×`}${formatPower(exponent)}`;
      const plain = (decimal ? low > -4 : low > -1.9) ? high < 4 : exponent === 0;
      const label = plain ? formatNumber(factor * 10 ** exponent) : power;
      ticks.push({ at: exponent + Math.log10(factor), label: factor === 1 || labelAll ? label : '' });
    }
  }
  return ticks.filter(({ at }) => low <= at && at <= high);
}

/**
 * Returns where a value on an axis lies in its range, from 0 to 1.
 * @type {(at: number, range: Range) => number}
 */
export const shareOf = (at, [low, high]) => (at - low) / (high - low);

/**
 * Blanks labels of a horizontal axis that would run into the one before.
 * @type {(ticks: {at: number, label: string}[], range: Range, letters: number) => {at: number, label: string}[]}
 */
export function thinLabels(ticks, range, letters) {
  let free = -Infinity;
  return ticks.map(({ at, label }) => {
    const middle = shareOf(at, range) * letters;
    if (!label || middle - label.length / 2 < free) return { at, label: '' };
    free = middle + label.length / 2 + 1;
    return { at, label };
  });
}
