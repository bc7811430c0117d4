// Mounts one view or plot at a time on an empty page, and reads its pixels.
window.bench = {
  async open() {
    const sheets = ['tokens', 'views'].map((name) => Object.assign(document.createElement('link'), { rel: 'stylesheet', href: `/static/css/${name}.css` }));
    document.head.append(...sheets);
    await Promise.all(sheets.map((sheet) => new Promise((resolve) => sheet.addEventListener('load', resolve))));
    Object.assign(this, await import('/static/js/views/index.js'), await import('/static/js/plots/index.js'));
    document.title = 'Bench';
    document.documentElement.lang = 'en';
    document.body.replaceChildren(this.holder = document.createElement('main'));
    Object.assign(this.holder.style, { width: '520px', height: '520px', background: 'var(--surface)' });
  },

  mount(create, options) {
    this.shown?.destroy();
    this.shown = this[create](this.holder, options);
    return this.shown;
  },

  view(spec, points) {
    this.picked = null;
    const view = this.mount('createView', { onPick: (point) => (this.picked = point) });
    view.setSpec(spec);
    view.setCloud({ count: points.length, size: spec.start.flat().length, values: new Float32Array(points.flat()) });
  },

  scrub(share) {
    const slider = this.holder.querySelector('input');
    slider.value = share * slider.max;
    slider.dispatchEvent(new Event('input'));
  },

  /** Returns where on the canvas the pixels of about the colour of a custom property are, and how many. */
  find(ink, within = 30) {
    const probe = this.holder.firstChild.appendChild(document.createElement('span'));
    probe.style.color = `var(--${ink})`;
    const wanted = getComputedStyle(probe).color.match(/\d+/g).map(Number);
    probe.remove();
    const { data, width } = this.pixels();
    const found = { count: 0, x: 0, y: 0 };
    for (let i = 0; i < data.length; i += 4) {
      if (data[i + 3] < 128 || wanted.some((channel, k) => Math.abs(data[i + k] - channel) > within)) continue;
      found.count++;
      found.x += (((i / 4) % width) - found.x) / found.count;
      found.y += (i / 4 / width - found.y) / found.count;
    }
    return found;
  },

  pixels() {
    const canvas = this.holder.querySelector('canvas');
    const copy = new OffscreenCanvas(canvas.width, canvas.height).getContext('2d');
    copy.drawImage(canvas, 0, 0);
    return copy.getImageData(0, 0, canvas.width, canvas.height);
  },

  remember() {
    this.remembered = this.pixels().data;
  },

  /** Returns the share of the picture that has plainly changed since it was remembered. */
  changed() {
    const { data } = this.pixels();
    return data.filter((value, i) => Math.abs(value - this.remembered[i]) > 24).length / data.length;
  },

  frames: async (count) => {
    for (let i = 0; i < count; i++) await new Promise(requestAnimationFrame);
  },
};
