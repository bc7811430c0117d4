// The play button and the time slider.
import { element } from '../plots/host.js';
import { createButton, showPlaying } from './controls.js';

/** How long a looping film rests on its last frame. */
const REST_SECONDS = 2.5;

export class Player {
  /** From 0, the start, to 1, the end. */
  position = 1;
  playing = false;
  #rested = 0;
  #loops;
  #changed;

  button = createButton('Play', 'play', () => (this.playing ? this.#seek(this.position) : this.play()));
  slider = element('input', { type: 'range', min: '0', max: '200', value: '200', 'aria-label': 'Time' });
  clock = element('span', { class: 'viz-clock' });

  /**
   * @param {boolean} loops
   * @param {() => void} changed is called when the user plays, pauses or scrubs
   */
  constructor(loops, changed) {
    this.#loops = loops;
    this.#changed = changed;
    this.slider.addEventListener('input', () => this.#seek(this.slider.valueAsNumber / Number(this.slider.max)));
  }

  play() {
    this.#seek(this.position < 1 ? this.position : 0, true);
  }

  /**
   * Moves on, if playing.
   * @param {number} seconds
   * @param {number} duration of the whole film, in seconds
   */
  advance(seconds, duration) {
    if (!this.playing) return;
    this.position = Math.min(this.position + seconds / duration, 1);
    this.#rested = this.position < 1 ? 0 : this.#rested + seconds;
    if (this.#rested > REST_SECONDS) this.position = 0;
    if (this.position === 1 && !this.#loops) this.#seek(1);
    this.slider.valueAsNumber = this.position * Number(this.slider.max);
  }

  /** @param {string} text */
  showTime(text) {
    if (this.clock.textContent !== text) this.clock.textContent = this.slider.ariaValueText = text;
  }

  /**
   * @param {number} position
   * @param {boolean} [playing]
   */
  #seek(position, playing = false) {
    [this.position, this.playing] = [position, playing];
    showPlaying(this.button, playing);
    this.#changed();
  }
}
