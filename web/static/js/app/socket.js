/** @import { Cloud, Result } from '../plots/types.js' */

const NORMAL_CLOSURE = 1000;
const [FIRST_RETRY, LONGEST_RETRY] = [250, 5000];

/**
 * @typedef {object} Watcher
 * @property {(result: Result) => void} onResult
 * @property {(level: number, cloud: Cloud) => void} [onCloud]
 * @property {(connected: boolean) => void} [onConnection]
 */

/**
 * Follows a run until it ends. A dropped socket is opened again, and its first messages catch up.
 * @param {string} id
 * @param {Watcher} watcher
 * @returns {() => void} stops watching
 */
export function watch(id, { onResult, onCloud, onConnection }) {
  /** @type {WebSocket} */
  let socket;
  let [watching, retry, wait] = [true, 0, FIRST_RETRY];

  function connect() {
    socket = new WebSocket(`${location.origin.replace('http', 'ws')}/api/runs/${id}/live`);
    socket.binaryType = 'arraybuffer';
    socket.onopen = () => (watching ? onConnection?.(true) : socket.close());
    socket.onmessage = ({ data }) => {
      wait = FIRST_RETRY;
      if (typeof data === 'string') onResult(JSON.parse(data));
      else onCloud?.(...decodeCloud(data));
    };
    socket.onclose = ({ code }) => {
      if (!watching || code === NORMAL_CLOSURE) return;
      onConnection?.(false);
      retry = setTimeout(connect, wait * (0.5 + Math.random())); // so that a class does not return all at once
      wait = Math.min(2 * wait, LONGEST_RETRY);
    };
  }

  connect();
  return () => {
    watching = false;
    clearTimeout(retry);
    socket.onmessage = null;
    if (socket.readyState === WebSocket.OPEN) socket.close(); // one that is still connecting closes as it opens
  };
}

/**
 * @param {ArrayBuffer} data
 * @returns {[number, Cloud]}
 */
function decodeCloud(data) {
  const [level, count, size] = new Uint32Array(data, 0, 3);
  return [level, { count, size, values: new Float32Array(data, 12) }];
}
