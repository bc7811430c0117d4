// Shapes on a 2-D canvas, in CSS pixels.

/** @import { Ink, Theme } from './host.js' */

/**
 * A place on the canvas. Any further entries are ignored.
 * @typedef {number[]} Pixel
 */

/**
 * Widths and radii are for 14-pixel type, and grow with it.
 * @typedef {object} Style
 * @property {Ink} [ink]
 * @property {number} [alpha]
 * @property {number} [width]
 * @property {boolean} [dashed]
 * @property {Ink} [edge] outlines the shape, to lift it from what is behind
 */

export const symbols = /** @type {const} */ (['dot', 'square', 'diamond', 'triangle']);

/** @typedef {typeof symbols[number]} Shape */

/** @type {Record<string, Pixel[]>} */
const corners = {
  square: [[-0.9, -0.9], [0.9, -0.9], [0.9, 0.9], [-0.9, 0.9]],
  diamond: [[0, -1.3], [1.3, 0], [0, 1.3], [-1.3, 0]],
  triangle: [[0, -1.3], [1.25, 0.9], [-1.25, 0.9]],
};

export class Pen {
  /**
   * @param {CanvasRenderingContext2D} context
   * @param {Theme} theme
   */
  constructor(context, theme) {
    this.context = context;
    this.theme = theme;
    this.unit = theme.size / 14;
    context.lineCap = context.lineJoin = 'round';
  }

  /**
   * Strokes a polyline, which breaks at each null.
   * @param {(Pixel | null)[]} path
   * @param {Style} style
   */
  line(path, style) {
    const { ink = 'text', alpha = 1, width = 1.5, dashed, edge } = style;
    if (edge) this.line(path, { ink: edge, alpha: alpha * 0.7, width: width + 2.2 });
    this.#trace(path);
    this.context.setLineDash(dashed ? [5 * this.unit, 5 * this.unit] : []);
    this.#stroke(ink, width, alpha);
    this.context.setLineDash([]);
  }

  /**
   * @param {Pixel[]} outline
   * @param {Style} style
   */
  fill(outline, { ink = 'text', alpha = 1 }) {
    this.#trace(outline);
    this.#fill(ink, alpha);
  }

  /**
   * @param {Pixel} from
   * @param {Pixel} to
   * @param {Style} style
   */
  arrow(from, to, style) {
    const length = Math.hypot(to[0] - from[0], to[1] - from[1]);
    if (length < 0.5) return;
    const head = Math.min((4 + 3 * (style.width ?? 1.5)) * this.unit, 0.7 * length);
    const [dx, dy] = [0, 1].map((i) => (head * (to[i] - from[i])) / length);
    const neck = [to[0] - dx, to[1] - dy];
    const tip = [to, [neck[0] - 0.42 * dy, neck[1] + 0.42 * dx], [neck[0] + 0.42 * dy, neck[1] - 0.42 * dx], to];
    if (style.edge) this.line(tip, { ...style, width: 0.3, dashed: false });
    this.line([from, neck], style);
    this.fill(tip, style);
  }

  /**
   * @param {Pixel} centre
   * @param {number} radius
   * @param {Style & {shape?: Shape, hollow?: boolean}} style
   */
  symbol([x, y], radius, { ink = 'text', alpha = 1, width = 1.5, edge, shape = 'dot', hollow }) {
    const r = radius * this.unit;
    this.#trace(corners[shape]?.map(([dx, dy]) => [x + r * dx, y + r * dy]) ?? []);
    if (shape === 'dot') this.context.arc(x, y, r, 0, 2 * Math.PI);
    this.context.closePath();
    if (edge) this.#stroke(edge, hollow ? width + 2.5 : width, alpha);
    if (hollow) this.#stroke(ink, width, alpha);
    else this.#fill(ink, alpha);
  }

  /**
   * Writes text with a halo, vertically centred.
   * @param {string} text
   * @param {Pixel} at
   * @param {Style & {align?: CanvasTextAlign, bold?: boolean}} style
   */
  text(text, [x, y], { ink = 'text', alpha = 1, edge = 'surface', align = 'center', bold }) {
    const { context, theme } = this;
    Object.assign(context, {
      font: this.#font(bold), textAlign: align, textBaseline: 'middle',
      globalAlpha: 0.85 * alpha, lineWidth: 3.5 * this.unit, strokeStyle: theme.colours[edge], fillStyle: theme.colours[ink],
    });
    context.strokeText(text, x, y);
    context.globalAlpha = alpha;
    context.fillText(text, x, y);
  }

  /**
   * Returns the width of some text.
   * @param {string} text
   * @param {boolean} [bold]
   */
  measure(text, bold) {
    this.context.font = this.#font(bold);
    return this.context.measureText(text).width;
  }

  /** @param {boolean} [bold] */
  #font(bold) {
    return `${bold ? 600 : 400} ${this.theme.size}px ${this.theme.family}`;
  }

  /** @param {(Pixel | null)[]} path */
  #trace(path) {
    this.context.beginPath();
    path.forEach((pixel, i) => {
      if (pixel) this.context[path[i - 1] ? 'lineTo' : 'moveTo'](pixel[0], pixel[1]);
    });
  }

  /**
   * @param {Ink} ink
   * @param {number} width
   * @param {number} alpha
   */
  #stroke(ink, width, alpha) {
    Object.assign(this.context, { strokeStyle: this.theme.colours[ink], lineWidth: width * this.unit, globalAlpha: alpha });
    this.context.stroke();
  }

  /**
   * @param {Ink} ink
   * @param {number} alpha
   */
  #fill(ink, alpha) {
    Object.assign(this.context, { fillStyle: this.theme.colours[ink], globalAlpha: alpha });
    this.context.fill();
  }
}
