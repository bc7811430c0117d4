// Numbers as people read them: true minus signs, powers of ten, and no digit that the interval does not support.

/** What stands for a number that is not known. */
const UNKNOWN = '—';

/** @param {string} text */
const withMinus = (text) => text.replace(/^-(?=[0.]*$)/, '').replace('-', '−');

/** @param {number} exponent */
export function formatPower(exponent) {
  return `10${[...String(exponent)].map((c) => (c === '-' ? '⁻' : '⁰¹²³⁴⁵⁶⁷⁸⁹'[Number(c)])).join('')}`;
}

/**
 * Gives x to at most so many significant digits: 0.0125, 250,000, 3.4×10⁻⁵, 10⁹.
 * @param {number | null | undefined} x
 * @param {number} [digits]
 */
export function formatNumber(x, digits = 4) {
  if (x == null || !Number.isFinite(x)) return UNKNOWN;
  const [mantissa, exponent] = x.toExponential(digits - 1).split('e').map(Number);
  if (exponent >= -4 && exponent < 6) return withMinus(x.toLocaleString('en-GB', { maximumSignificantDigits: digits }));
  const factor = Math.abs(mantissa) === 1 ? '' : `${Math.abs(mantissa)}×`;
  return `${x < 0 ? '−' : ''}${factor}${formatPower(exponent)}`;
}

/**
 * Gives a whole number in full: 1,234,567.
 * @param {number} count
 */
export const formatCount = (count) => count.toLocaleString('en-GB');

/**
 * Gives "value ± ci95", both ending at the interval's second significant digit.
 * @param {number | null | undefined} value
 * @param {number | null | undefined} ci95
 */
export function formatEstimate(value, ci95) {
  if (value == null) return UNKNOWN;
  if (ci95 == null) return formatNumber(value);
  if (ci95 === 0) return `${formatNumber(value, 10)} ± 0`;
  const exponent = exponentOf(Math.max(Math.abs(value), ci95));
  const power = exponent < -5 || exponent >= 6 ? exponent : 0;
  const [mean, half] = [value, ci95].map((x) => x / 10 ** power);
  const place = Math.max(exponentOf(half) - 1, exponent - power - 15);
  const pair = `${roundTo(mean, place)} ± ${roundTo(Math.max(half, 10 ** place), place)}`;
  return power === 0 ? pair : `(${pair})×${formatPower(power)}`;
}

/** @param {number} x */
const exponentOf = (x) => Number(x.toExponential(1).split('e')[1]);

/**
 * Gives x to the nearest 10^place, with its trailing zeros.
 * @param {number} x
 * @param {number} place
 */
export function roundTo(x, place) {
  return withMinus(place > 0 ? String(Math.round(x / 10 ** place) * 10 ** place) : x.toFixed(Math.min(-place, 100)));
}
