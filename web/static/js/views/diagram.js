// Draws one step on the sphere, as far as one of its parts.
import { across, cross, length, list, minus, mix, onGlobe, plus, times, unit } from './vec.js';

/** @import { Ink } from '../plots/host.js' */
/** @import { Part } from './captions.js' */
/** @import { Painter } from './painter.js' */
/** @import { Move, Vec } from './types.js' */

/** A chart is left within this angle of its poles. */
const CHART_EDGE = 0.5;

/**
 * @param {Painter} painter
 * @param {Move} move
 * @param {(part: Part) => number} shown how much of each part has been drawn, from 0 to 1
 * @param {{split: boolean, reach: number, projected: boolean}} look `reach` is the tangent plane's half width
 */
export function drawMove(painter, move, shown, { split, reach, projected }) {
  const { from, drift, noise, path } = move;
  const half = split ? Math.floor(path.length / 2) : 0;
  const base = shown('slide') === 1 ? path[half] : from;
  const noiseFrom = split ? path[half] : plus(from, drift);
  const tip = plus(noiseFrom, noise);
  const faded = 1 - 0.45 * shown('path');

  drawPlane(painter, base, shown('plane') * Math.max(reach, 1.1 * length(minus(tip, base))), faded);
  drawPath(painter, path.slice(0, half + 1), shown('slide'));
  painter.arrow(from, mix(from, tip, shown('sum')), { ink: 'trail', edge: 'surface', width: 2.25, alpha: faded });
  painter.arrow(noiseFrom, mix(noiseFrom, tip, shown('noise')), { ink: 'noise', edge: 'surface', width: 3, alpha: faded });
  const head = drawPath(painter, path.slice(half), shown('path'));
  painter.symbol(from, 4, { ink: 'trail', edge: 'surface', width: 2.5 });
  painter.arrow(from, plus(from, times(drift, shown('drift'))), { ink: 'drift', edge: 'surface', width: 3 });

  if (shown('path') > 0) {
    if (shown('path') === 1) painter.line([tip, projected ? times(head, 1.001) : head], { ink: 'trail', width: 1.25, dashed: true });
    if (shown('verdict') > 0 && !move.accepted) drawCross(painter, head, 8);
    else painter.symbol(head, 5.5, { ink: 'point', edge: 'point-edge', width: 2.5 });
  }
  if (shown('drift') === 1 && length(drift) > 1e-12) name(painter, 'drift', [from, plus(from, drift)], tip, 'drift');
  if (shown('noise') === 1) name(painter, 'noise', [noiseFrom, tip], from, 'noise');
  if (shown('sum') === 1 && shown('path') === 0) name(painter, 'sum', [from, tip], noiseFrom, 'trail');
}

/** @type {(painter: Painter, at: Vec, reach: number, alpha: number) => void} */
function drawPlane(painter, at, reach, alpha) {
  if (reach === 0) return;
  const east = unit(across(painter.lens.axes[0], at));
  const north = cross(at, east);
  const rim = list(65, (i) => plus(times(east, Math.cos((i * Math.PI) / 32)), times(north, Math.sin((i * Math.PI) / 32))))
    .map((direction) => plus(at, times(direction, reach)));
  if (!painter.see(at)[3]) painter.pen.fill(rim.map((point) => painter.see(point)), { ink: 'surface', alpha: 0.62 * alpha });
  painter.line(rim, { ink: 'text', width: 1.25, alpha: 0.6 * alpha });
  painter.line([rim[0], rim[32], null, rim[16], rim[48]], { ink: 'text', width: 1, alpha: 0.16 * alpha });
}

/**
 * Draws a share of a path, and returns where that ends.
 * @type {(painter: Painter, path: Vec[], share: number) => Vec}
 */
function drawPath(painter, path, share) {
  const reached = share * (path.length - 1);
  const head = mix(path[Math.floor(reached)], path[Math.ceil(reached)], reached % 1);
  if (share > 0) painter.line([...path.slice(0, Math.floor(reached) + 1), head], { ink: 'point', edge: 'point-edge', width: 3.25 });
  return head;
}

/**
 * Labels an arrow beside its middle, on the side away from a point.
 * @type {(painter: Painter, text: string, arrow: Vec[], away: Vec, ink: Ink) => void}
 */
function name(painter, text, [from, to], away, ink) {
  const [a, b, c] = [from, to, away].map((point) => painter.see(point).slice(0, 2));
  const [dx, dy] = unit(minus(b, a));
  const side = dy * (c[0] - a[0]) - dx * (c[1] - a[1]) > 0 ? -1 : 1;
  painter.label(text, mix(from, to, 0.55), [side * dy * 0.5 * (text.length + 0.5) * 0.8, -side * dx * 1.1], { ink, bold: true });
}

/** @type {(painter: Painter, at: Vec, radius: number) => void} */
function drawCross(painter, at, radius) {
  const [x, y, , hidden] = painter.see(at);
  const r = radius * painter.pen.unit * 0.8;
  if (!hidden) painter.pen.line([[x - r, y - r], [x + r, y + r], null, [x - r, y + r], [x + r, y - r]], { ink: 'drift', edge: 'surface', width: radius / 2.4 });
}

/**
 * Draws the steps already taken, the older the fainter, and the proposals that were refused.
 * @type {(painter: Painter, moves: Move[]) => void}
 */
export function drawHistory(painter, moves) {
  moves.slice(-12).forEach(({ path, proposal, accepted }, i, recent) => {
    const alpha = 1 - (recent.length - i) / 14;
    painter.line(path, { ink: accepted ? 'point' : 'drift', width: accepted ? 2 : 1.25, alpha, dashed: !accepted });
    if (accepted) painter.symbol(path[0], 2.75, { ink: 'point', edge: 'point-edge', alpha });
    else drawCross(painter, proposal, 4);
  });
}

/**
 * Draws a chart's grid, and the caps round its poles where it is not used.
 * @type {(painter: Painter, chart: number) => void}
 */
export function drawChart(painter, chart) {
  /** @type {(longitude: number, colatitude: number) => Vec} */
  const at = (longitude, colatitude) => {
    const [x, y, z] = onGlobe(longitude, colatitude);
    return chart === 1 ? [x, y, z] : [z, x, y];
  };
  /** @param {number} share of the way from one cap to the other */
  const colatitude = (share) => CHART_EDGE + share * (Math.PI - 2 * CHART_EDGE);
  /** @param {number} share */
  const parallel = (share) => [...list(97, (i) => at((i * Math.PI) / 48, colatitude(share))), null];
  const meridians = list(24, (k) => [...list(33, (i) => at((k * Math.PI) / 12, colatitude(i / 32))), null]);
  painter.line([...meridians, ...list(7, (k) => parallel((k + 1) / 8))].flat(), { ink: 'text', width: 1, alpha: 0.28 });
  painter.line([...parallel(0), ...parallel(1)], { ink: 'text', width: 1.75, dashed: true, alpha: 0.8 });
}
