// The pictures of a manifold. Each fills its element, and fetches what it needs for a spec.
import { Stepper } from './stepper.js';
import { View } from './view.js';

/**
 * @param {HTMLElement} parent
 * @param {import('./view.js').Options} [options]
 */
export const createView = (parent, options = {}) => new View(parent, options);

/** @param {HTMLElement} parent */
export const createStepper = (parent) => new Stepper(parent);
