/** @import { Level, Result } from './types.js' */

/**
 * Says why a plot is empty.
 * @param {Result} result
 * @param {Level | undefined} level
 * @param {string} otherwise the reason, if it is not the state of the run
 */
export function whileEmpty({ status }, level, otherwise) {
  if (status === 'queued') return 'The run is waiting for its turn.';
  if (level && level.trajectories > 0 && level.rejected === level.trajectories) {
    return 'Every trajectory was dropped. Try a smaller h, or the tamed scheme.';
  }
  if (status === 'running') return 'Waiting for samples…';
  if (!level || status !== 'done' && level.estimate == null) return 'The run ended before it had samples to show.';
  return otherwise;
}
