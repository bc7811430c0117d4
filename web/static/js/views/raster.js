// Draws a mesh pixel by pixel: for flat sheets, for browsers without WebGL, and to tell what a surface hides.
import { CONTOURS, LAMP, SHADE, TONE } from './mesh.js';
import { clamp } from './vec.js';

/** @import { Mesh, Shot } from './mesh.js' */
/** @import { Vec } from './types.js' */

/**
 * Called for a pixel in the triangle a + s(b − a) + t(c − a). `slope` is the energy's, in a pixel.
 * @typedef {(pixel: number, a: number, b: number, c: number, s: number, t: number, slope: number) => void} Visit
 */

/**
 * Returns the components of packed vectors along the three axes.
 * @param {Float32Array} vectors
 * @param {Vec[]} axes
 */
function turned(vectors, axes) {
  return axes.map(([x, y, z]) => new Float32Array(vectors.length / 3)
    .map((_, i) => x * vectors[3 * i] + y * vectors[3 * i + 1] + z * vectors[3 * i + 2]));
}

/**
 * Returns how near the mesh is at each pixel, and visits a pixel whenever a triangle is the nearest yet.
 * @param {Mesh} mesh
 * @param {Pick<Shot, 'width' | 'height' | 'middle' | 'scale' | 'axes'>} shot
 * @param {Visit} [visit]
 */
export function scan({ positions, triangles, energy }, { width, height, middle, scale, axes }, visit) {
  const [right, up, z] = turned(positions, axes);
  const [x, y] = [right.map((r) => middle[0] + scale * r - 0.5), up.map((u) => middle[1] - scale * u - 0.5)];
  const nearness = new Float32Array(width * height).fill(-Infinity);
  for (let k = 0; k < triangles.length; k += 3) {
    const a = triangles[k], b = triangles[k + 1], c = triangles[k + 2];
    const area = (x[b] - x[a]) * (y[c] - y[a]) - (y[b] - y[a]) * (x[c] - x[a]);
    if (area === 0) continue;
    const sx = (y[c] - y[a]) / area, sy = (x[a] - x[c]) / area, tx = (y[a] - y[b]) / area, ty = (x[b] - x[a]) / area;
    const toB = energy[b] - energy[a], toC = energy[c] - energy[a];
    const slope = Math.sqrt((sx * toB + tx * toC) ** 2 + (sy * toB + ty * toC) ** 2);
    const left = Math.max(Math.ceil(Math.min(x[a], x[b], x[c])), 0), last = Math.min(Math.max(x[a], x[b], x[c]), width - 1);
    const top = Math.max(Math.ceil(Math.min(y[a], y[b], y[c])), 0), bottom = Math.min(Math.max(y[a], y[b], y[c]), height - 1);
    for (let row = top; row <= bottom; row++) {
      for (let column = left; column <= last; column++) {
        const s = sx * (column - x[a]) + sy * (row - y[a]), t = tx * (column - x[a]) + ty * (row - y[a]);
        if (s < -1e-6 || t < -1e-6 || s + t > 1 + 1e-6) continue;
        const pixel = row * width + column, near = z[a] + s * (z[b] - z[a]) + t * (z[c] - z[a]);
        if (near <= nearness[pixel]) continue;
        nearness[pixel] = near;
        visit?.(pixel, a, b, c, s, t, slope);
      }
    }
  }
  return nearness;
}

/**
 * Shades a mesh as webgl.js does.
 * @param {Mesh} mesh
 * @param {Shot} shot
 */
export function rasterise(mesh, shot) {
  const { width, height, axes, ramp, lit, lineWidth } = shot;
  const [nx, ny, nz] = turned(mesh.normals, axes);
  const shadows = nz.map((z, i) => (lit && z ? 1 - Math.sign(z) * (nx[i] * LAMP[0] + ny[i] * LAMP[1] + z * LAMP[2]) : 0));
  const [energy, slopes, shadow] = [0, 1, 2].map(() => new Float32Array(width * height));
  const nearness = scan(mesh, shot, (pixel, a, b, c, s, t, slope) => {
    energy[pixel] = (1 - s - t) * mesh.energy[a] + s * mesh.energy[b] + t * mesh.energy[c];
    shadow[pixel] = (1 - s - t) * shadows[a] + s * shadows[b] + t * shadows[c];
    slopes[pixel] = slope;
  });

  const image = new ImageData(width, height);
  const { data } = image;
  for (let pixel = 0; pixel < nearness.length; pixel++) {
    if (nearness[pixel] === -Infinity) continue;
    const tone = 2 * Math.exp(-TONE * energy[pixel]), level = CONTOURS * Math.exp(-energy[pixel]);
    const from = ramp[tone < 1 ? 0 : 1], to = ramp[tone < 1 ? 1 : 2], share = tone < 1 ? tone : tone - 1;
    const slope = level * slopes[pixel] + 1e-6, gap = Math.abs(level - clamp(Math.round(level), 1, CONTOURS - 1)) / slope;
    const contour = 0.3 * clamp(lineWidth - gap, 0, 1) * clamp(1.5 - 5 * slope, 0, 1);
    for (let i = 0; i < 3; i++) {
      const colour = from[i] + share * (to[i] - from[i]);
      data[4 * pixel + i] = 255 * (colour + contour * (1 - colour)) * (1 - shadow[pixel] * SHADE[i]);
    }
    data[4 * pixel + 3] = 255;
  }
  return image;
}
