import { formatCount, formatNumber } from './format.js';
import { bars, curve } from './marks.js';
import { whileEmpty } from './waiting.js';

/** @import { Figure } from './chart.js' */
/** @import { Key } from './host.js' */
/** @import { Histogram, Result } from './types.js' */

/** The share of the samples that may be left off each end, so that a long tail does not squash the rest. */
const TAIL = 0.001;

/** @param {number[]} values */
const sum = (values) => values.reduce((total, value) => total + value, 0);

/**
 * @param {Result} result
 * @param {number} levelIndex
 * @param {'observable' | 'radius'} of
 * @returns {Figure | string}
 */
export function histogramFigure(result, levelIndex, of) {
  const level = result.levels[levelIndex];
  const whole = of === 'radius' ? level?.radius_histogram : level?.histogram;
  if (!whole || sum(whole.counts) === 0) {
    const lacksRadius = of === 'radius' && level?.histogram;
    return lacksRadius ? 'This manifold has no distance r from a centre.' : whileEmpty(result, level, 'There are no samples to count.');
  }
  const { low, width, counts, below, above } = coarsen(trimTails(whole));
  const high = low + width * counts.length;
  const total = sum(counts) + below + above;
  const heights = counts.map((count) => count / (total * width));
  const exact = result.densities?.[of];

  // An exact density can be unbounded, so it may raise the axis only a little above the bars.
  const tallest = Math.max(...heights);
  const peak = Math.max(0, ...(exact?.y.filter((_, i) => low <= exact.x[i] && exact.x[i] <= high) ?? []));
  const name = of === 'radius' ? 'r, distance from the centre' : result.spec.observable;
  const outside = [below && `${share(below, total)} below`, above && `${share(above, total)} above`].filter(Boolean).join(', ');

  /** @type {Key[]} */
  const keys = [{ label: `samples, h = ${formatNumber(level.h)}`, ink: 'series-1', symbol: 'bar' }];
  if (exact) keys.push({ label: 'exact', symbol: 'line' });
  if (outside) keys.push({ label: `off the axis: ${outside}` });
  return {
    x: { label: name, covers: [low, high], tight: true },
    y: { label: 'density', covers: [0, tallest, Math.min(peak, 1.3 * tallest)] },
    marks: [bars(low, width, heights, { ink: 'series-1', alpha: 0.6 }), ...(exact ? [curve(exact, { width: 2 })] : [])],
    keys,
    summary: `Histogram of ${name} over ${formatCount(total)} samples, from ${formatNumber(low)} to ${formatNumber(high)}, ` +
      `tallest near ${formatNumber(low + width * (heights.indexOf(tallest) + 0.5), 3)}${exact ? ', under the exact density' : ''}.`,
  };
}

/**
 * @param {number} count
 * @param {number} total
 */
const share = (count, total) => (count < 1e-4 * total ? '<0.01%' : `${formatNumber((100 * count) / total, 2)}%`);

/**
 * Drops thin tails, but only where that frees a good part of the axis.
 * @param {Histogram} histogram
 * @returns {Histogram}
 */
function trimTails({ low, width, counts, below, above }) {
  const allowed = TAIL * sum(counts);
  /** @param {number[]} fromEnd */
  const spare = (fromEnd) => {
    let passed = 0;
    const thin = fromEnd.findIndex((count) => (passed += count) > allowed);
    return thin > 0.25 * counts.length ? thin : fromEnd.findIndex((count) => count > 0);
  };
  const [first, end] = [spare(counts), counts.length - spare(counts.toReversed())];
  return {
    low: low + first * width, width, counts: counts.slice(first, end),
    below: below + sum(counts.slice(0, first)), above: above + sum(counts.slice(end)),
  };
}

/**
 * Joins bins in pairs, on edges that stay the same from frame to frame, until each is well filled.
 * @param {Histogram} histogram
 * @returns {Histogram}
 */
function coarsen(histogram) {
  const { low, width, counts } = histogram;
  if (counts.length <= Math.min(96, 16 + 3 * Math.cbrt(sum(counts)))) return histogram;
  const shift = Math.abs(Math.round(low / width) % 2);
  const pairs = Array.from({ length: Math.ceil((counts.length + shift) / 2) },
    (_, i) => (counts[2 * i - shift] ?? 0) + (counts[2 * i + 1 - shift] ?? 0));
  return coarsen({ ...histogram, low: low - shift * width, width: 2 * width, counts: pairs });
}
