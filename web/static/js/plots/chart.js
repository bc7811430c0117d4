// Shows a figure: uPlot lays out the axes and the grid, and the figure's marks are drawn over them.
import uPlot from '../../vendor/uplot/uplot.js';
import { linearTicks, logTicks, shareOf, steadyRange, thinLabels } from './axes.js';
import { createDrawLoop, element, showKeys } from './host.js';
import { Pen } from './pen.js';

/** @import { Axis, Range } from './axes.js' */
/** @import { Key, Theme } from './host.js' */
/** @import { Mark } from './marks.js' */

/**
 * @typedef {object} Figure
 * @property {Axis} x
 * @property {Axis} y
 * @property {Mark[]} marks
 * @property {Key[]} keys
 * @property {string} summary what the figure shows, for those who cannot see it
 */

/**
 * Makes a plot that shows what `describe` returns: a figure, or a sentence on why there is none.
 * @template {unknown[]} Data
 * @param {HTMLElement} parent
 * @param {(...data: Data) => Figure | string} describe
 */
export function createChart(parent, describe) {
  const legend = element('div', { class: 'viz-legend' });
  const message = element('p', { class: 'viz-message' });
  const tip = element('div', { class: 'viz-tip', hidden: '' });
  const area = element('div', { class: 'viz-area', role: 'img' }, message);
  const root = parent.appendChild(element('div', { class: 'viz viz-plot' }, legend, area));
  const plot = new Plot(area, tip);

  /** @type {Figure | string} */
  let figure;
  const loop = createDrawLoop(area, (theme) => (typeof figure === 'string' ? plot.clear() : plot.show(figure, theme)));

  /** @param {Figure | string} next */
  function show(next) {
    figure = next;
    const { summary, keys } = typeof next === 'string' ? { summary: next, keys: [] } : next;
    message.textContent = typeof next === 'string' ? next : '';
    area.setAttribute('aria-label', summary);
    showKeys(legend, keys);
    loop.request();
  }
  show('Start a run to fill this plot.');

  return {
    /** @param {Data} data */
    update: (...data) => show(describe(...data)),
    destroy() {
      loop.destroy();
      plot.clear();
      root.remove();
    },
  };
}

class Plot {
  /** @type {{plot: uPlot, theme: Theme, labels: string} | undefined} */
  #made;
  /** @type {Figure | undefined} */
  #figure;
  /** uPlot's own scales run from 0 to 1, since it cannot rule very large or very narrow ranges. @type {Record<'x' | 'y', Range>} */
  #ranges = { x: [0, 1], y: [0, 1] };
  /** @type {{at: number[], text: string}[]} */
  #tips = [];

  /**
   * @param {HTMLElement} area
   * @param {HTMLElement} tip
   */
  constructor(area, tip) {
    this.area = area;
    this.tip = tip;
  }

  /**
   * @param {Figure} figure
   * @param {Theme} theme
   */
  show(figure, theme) {
    const labels = JSON.stringify([figure.x.label, figure.x.log, figure.y.label, figure.y.log]);
    const before = labels === this.#made?.labels ? this.#ranges : undefined;
    if (!before || theme !== this.#made?.theme) this.clear();
    this.#figure = figure;
    this.#ranges = { x: steadyRange(figure.x, before?.x), y: steadyRange(figure.y, before?.y) };
    this.#made ??= { plot: this.#make(figure, theme), theme, labels };
    this.#made.plot.redraw(false, true);
  }

  clear() {
    this.#made?.plot.destroy();
    this.#made = undefined;
  }

  /**
   * @param {Figure} figure
   * @param {Theme} theme
   */
  #make(figure, theme) {
    const plot = new uPlot({
      width: this.area.clientWidth,
      height: this.area.clientHeight,
      padding: [0.6 * theme.size, 1.2 * theme.size, 0, 0],
      legend: { show: false },
      cursor: { show: false },
      scales: { x: { time: false, range: [0, 1] }, y: { range: [0, 1] } },
      series: [{}, { paths: () => null, points: { show: false } }],
      axes: [axisOptions(figure.x, () => this.#ranges.x, true, theme), axisOptions(figure.y, () => this.#ranges.y, false, theme)],
      hooks: { draw: [(drawn) => this.#drawMarks(drawn, theme)] },
    }, [[0, 1], [0, 1]], this.area);
    plot.over.append(this.tip);
    plot.over.addEventListener('pointermove', (event) => this.#point(event.offsetX, event.offsetY, plot.over.clientWidth));
    plot.over.addEventListener('pointerleave', () => (this.tip.hidden = true));
    return plot;
  }

  /**
   * @param {uPlot} plot
   * @param {Theme} theme
   */
  #drawMarks(plot, theme) {
    const [figure, { ctx, bbox }] = [this.#figure, plot];
    if (!figure) return;
    const [width, height] = [bbox.width / uPlot.pxRatio, bbox.height / uPlot.pxRatio];
    /** @type {(value: number, axis: 'x' | 'y') => number} */
    const along = (value, axis) => shareOf(figure[axis].log ? Math.log10(Math.max(value, 1e-300)) : value, this.#ranges[axis]);
    /** @type {(x: number, y: number) => number[]} */
    const place = (x, y) => [width * along(x, 'x'), height * (1 - Math.max(-500, Math.min(along(y, 'y'), 500)))];

    ctx.save();
    ctx.setTransform(uPlot.pxRatio, 0, 0, uPlot.pxRatio, bbox.left, bbox.top);
    const pen = new Pen(ctx, theme);
    pen.line([[0, 0], [0, height], [width, height]], { ink: 'muted', width: 1, alpha: 0.7 });
    ctx.beginPath();
    ctx.rect(0, 0, width, height);
    ctx.clip();
    this.#tips = [];
    for (const mark of figure.marks) mark({ pen, width, height, place, explain: (at, text) => this.#tips.push({ at, text }) });
    ctx.restore();
  }

  /**
   * @param {number} x
   * @param {number} y
   * @param {number} width of the plotting area
   */
  #point(x, y, width) {
    /** @param {{at: number[]}} tip */
    const gap = ({ at }) => Math.hypot(at[0] - x, at[1] - y);
    const [nearest] = this.#tips.filter((tip) => gap(tip) < 30).sort((a, b) => gap(a) - gap(b));
    this.tip.hidden = !nearest;
    if (!nearest) return;
    this.tip.textContent = nearest.text;
    const [left, top] = nearest.at;
    Object.assign(this.tip.style, { left: `${left}px`, top: `${top}px`, translate: `${(-100 * left) / width}% -130%` });
  }
}

/**
 * @param {Axis} axis
 * @param {() => Range} rangeNow
 * @param {boolean} across
 * @param {Theme} theme
 * @returns {uPlot.Axis}
 */
function axisOptions({ label, log }, rangeNow, across, { colours, size, family }) {
  const font = `${Math.round(size)}px ${family}`;
  /** @type {{at: number, label: string}[]} */
  let ticks = [];
  let widest = 0; // never shrinks, so that the plotting area does not shake
  return {
    label: label.length > 48 ? `${label.slice(0, 47)}…` : label,
    font, labelFont: font, labelSize: 1.4 * size, labelGap: 0, gap: 0.4 * size, stroke: colours.muted,
    grid: { stroke: colours.line, width: 0.6 },
    ticks: { show: false },
    space: 1,
    splits(plot) {
      const [range, room] = [rangeNow(), across ? plot.width / (5.5 * size) : plot.height / (3.6 * size)];
      ticks = log ? logTicks(range, 1.3 * room, across) : linearTicks(range, room);
      if (across) ticks = thinLabels(ticks, range, (plot.width - 6 * size) / (0.55 * size));
      return ticks.map(({ at }) => shareOf(at, range));
    },
    values: () => ticks.map((tick) => tick.label),
    size({ ctx }) {
      if (across) return 1.6 * size;
      ctx.save();
      ctx.font = font;
      widest = Math.max(widest, ...ticks.map((tick) => ctx.measureText(tick.label).width));
      ctx.restore();
      return Math.ceil(widest + 0.7 * size);
    },
  };
}
