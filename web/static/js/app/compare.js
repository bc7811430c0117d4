// Up to four runs on shared plots, live until they end.
import './site.js';
import { createComparePlot } from '../plots/index.js';
import { all, oneAtATime, pause } from './dom.js';
import { fetchPage, updateParts } from './parts.js';
import { watch } from './socket.js';

/** @import { Result } from '../plots/types.js' */

const [pair] = all('[data-runs]');
const ids = (pair.dataset.runs ?? '').split(',');
const labels = JSON.parse(pair.dataset.labels ?? '[]');
const plots = all('[data-figure]', pair).map((element) => createComparePlot(element, { x: element.dataset.x === 'cost' ? 'cost' : 'h' }));

const refreshTable = oneAtATime(async () => {
  const page = await fetchPage(`/compare?runs=${ids}&parts`);
  if (page) updateParts(document, page);
  await pause(500);
});

/** @type {Result[]} */
const results = [];
ids.forEach((id, i) => watch(id, {
  onResult(result) {
    results[i] = result;
    if (results.filter(Boolean).length < ids.length) return;
    for (const plot of plots) plot.update([...results], labels);
    refreshTable();
  },
}));
