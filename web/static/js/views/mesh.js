// A sheet as triangles, and what its two renderers have in common.
import { clamp, cross, list, minus, onGlobe, polar, unit } from './vec.js';

/** @import { Sheet, Vec } from './types.js' */

/**
 * @typedef {object} Mesh
 * @property {Float32Array} positions
 * @property {Float32Array} normals
 * @property {Float32Array} energy
 * @property {Uint16Array} triangles
 * @property {(Vec | null)[][]} rulings lines of constant u or v
 */

/**
 * How to draw a mesh. Its point p goes to the pixel middle + scale·(axes[0]·p, −axes[1]·p).
 * @typedef {object} Shot
 * @property {number} width
 * @property {number} height
 * @property {number[]} middle
 * @property {number} scale
 * @property {Vec[]} axes
 * @property {Vec[]} ramp three colours, for no density up to the peak, with channels from 0 to 1
 * @property {boolean} lit
 * @property {number} lineWidth of the contours
 */

/** The ramp runs over density^TONE, which keeps the tails in sight. */
export const TONE = 0.75;
/** A contour is drawn at each 1/CONTOURS of the peak density. */
export const CONTOURS = 7;
export const LAMP = [-0.35, 0.5, 0.79];
/** What each channel loses on a face turned from the lamp. Shadows are a little blue. */
export const SHADE = [0.22, 0.17, 0.1];

/** The energy that a sheet with no density is shown at: a quiet tone, below the lowest contour. */
const PLAIN = 2.3;

/** @type {Record<string, (u: number, v: number) => Vec>} */
const shapes = { flat: (u, v) => [u, v, 0], polar: (u, v) => polar(v, u), globe: onGlobe };

/**
 * @param {Sheet} sheet
 * @returns {Mesh}
 */
export function meshOf({ shape, u, v, columns, rows, positions, ruling, energy }) {
  const nodes = positions ?? list(rows * columns, (i) => shapes[shape](
    u[0] + ((u[1] - u[0]) * (i % columns)) / (columns - 1), v[0] + ((v[1] - v[0]) * Math.floor(i / columns)) / (rows - 1)));
  /** @type {(row: number, column: number) => Vec | null} */
  const node = (row, column) => nodes[clamp(row, 0, rows - 1) * columns + clamp(column, 0, columns - 1)];

  /** @type {(at: Vec | null, i: number) => Vec} */
  const normal = (at, i) => {
    if (!at || shape !== 'surface') return at ?? [0, 0, 1];
    const [row, column] = [Math.floor(i / columns), i % columns];
    /** @type {(down: number, right: number) => Vec} */
    const slope = (down, right) => minus(node(row + down, column + right) ?? at, node(row - down, column - right) ?? at);
    return unit(cross(slope(0, 2), slope(2, 0)));
  };

  const triangles = [];
  for (let i = 0; i < nodes.length - columns; i++) {
    const [right, below, beyond] = [i + 1, i + columns, i + columns + 1];
    if (right % columns && nodes[i] && nodes[right] && nodes[below] && nodes[beyond]) triangles.push(i, right, below, right, beyond, below);
  }
  return {
    positions: pack(nodes),
    normals: pack(nodes.map(normal)),
    energy: energy.length ? new Float32Array(energy) : new Float32Array(nodes.length).fill(PLAIN),
    triangles: new Uint16Array(triangles),
    rulings: [
      ...every(ruling[0], columns).map((column) => list(rows, (row) => node(row, column))),
      ...every(ruling[1], rows).map((row) => list(columns, (column) => node(row, column))),
    ],
  };
}

/** @type {(stride: number, count: number) => number[]} */
const every = (stride, count) => (stride ? list(Math.ceil(count / stride), (i) => i * stride) : []);

/** @param {(Vec | null)[]} vectors */
function pack(vectors) {
  const packed = new Float32Array(3 * vectors.length);
  vectors.forEach((vector, i) => vector && packed.set(vector, 3 * i));
  return packed;
}
