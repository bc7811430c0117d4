/** @import { Level, Spec } from '../plots/types.js' */

const RETRY_MILLISECONDS = 3000;

/**
 * Returns the spec to replay for a level. Where the run chose h, that is a plain run at the level's h.
 * @type {(spec: Spec, level: Level | undefined) => Spec}
 */
export function specToReplay(spec, level) {
  if (!spec.tolerance || !level) return spec;
  return { ...spec, h: [level.h], time: level.time, tolerance: undefined, budget: undefined, trajectories: undefined, burn_in: undefined };
}

/**
 * Fetches something of a spec from the server, one request at a time. While a slider is dragged,
 * answers keep coming, and the last is for the last spec.
 * @template T
 */
export class Source {
  /** @type {{url: string, spec: Spec, body: string} | undefined} */
  #wanted;
  #busy = false;
  #retry = 0;
  /** @type {{text: string, value: T} | undefined} */
  #last;

  /**
   * @param {(value: T, spec: Spec) => void} receive gets the same object again if the answer is unchanged
   * @param {(message: string) => void} fail
   */
  constructor(receive, fail) {
    this.receive = receive;
    this.fail = fail;
  }

  /**
   * @param {string} url
   * @param {Spec} spec
   */
  request(url, spec) {
    const body = JSON.stringify(spec);
    if (url === this.#wanted?.url && body === this.#wanted.body) return;
    this.#wanted = { url, spec, body };
    this.#load();
  }

  cancel() {
    this.#wanted = undefined;
    clearTimeout(this.#retry);
  }

  async #load() {
    const asked = this.#wanted;
    if (this.#busy || !asked) return;
    clearTimeout(this.#retry);
    this.#busy = true;
    const { status, text } = await post(asked.url, asked.body);
    this.#busy = false;
    if (!this.#wanted) return;

    const superseded = asked !== this.#wanted;
    if (superseded) this.#load();
    if (status === 200) {
      if (text !== this.#last?.text) this.#last = { text, value: JSON.parse(text) };
      this.receive(this.#last.value, asked.spec);
    } else if (status === 422 && !superseded) {
      this.fail(`There is no picture: ${JSON.parse(text).errors[0].message}.`);
    } else if (!superseded) {
      this.fail('The picture has not come from the server. Trying again…');
      this.#retry = setTimeout(() => this.#load(), RETRY_MILLISECONDS);
    }
  }
}

/**
 * @param {string} url
 * @param {string} body
 */
async function post(url, body) {
  try {
    const response = await fetch(url, { method: 'POST', priority: 'high', headers: { 'Content-Type': 'application/json' }, body });
    return { status: response.status, text: await response.text() };
  } catch {
    return { status: 0, text: '' };
  }
}
