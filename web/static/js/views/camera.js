import { orthonormal } from './matrices.js';
import { clamp, cross, dot, length, minus, mix, onGlobe, polar, turn, unit } from './vec.js';

/** @import { Vec } from './types.js' */

/**
 * A view without perspective.
 * @typedef {object} Pose
 * @property {Vec[]} axes the directions to the right, upwards and towards the viewer
 * @property {Vec} focus the point in the middle of the picture
 * @property {number} zoom
 */

export const prefersStillness = () => matchMedia('(prefers-reduced-motion: reduce)').matches;

/**
 * @param {{azimuth: number, elevation: number}} direction
 * @returns {Pose}
 */
export function poseFrom({ azimuth, elevation }) {
  const [right, towards] = [polar(1, azimuth + Math.PI / 2), onGlobe(azimuth, Math.PI / 2 - elevation)];
  return { axes: [right, cross(towards, right), towards], focus: [0, 0, 0], zoom: 1 };
}

/**
 * Carries a pose round the unit sphere, along the great circle between two of its points.
 * @param {Pose} pose
 * @param {Vec} from
 * @param {Vec} to
 * @returns {Pose}
 */
export function carry({ axes, focus, zoom }, from, to) {
  const normal = cross(from, to);
  /** @param {Vec} a */
  const move = (a) => turn(a, unit(normal), Math.atan2(length(normal), dot(from, to)));
  return { axes: axes.map(move), focus: move(focus), zoom };
}

/** A pose that glides towards a goal. Poses are never changed in place, so an equal one is the same one. */
export class Camera {
  pose = poseFrom({ azimuth: 0, elevation: 0 });
  goal = this.pose;

  /** @param {boolean} upright keeps the z axis upwards, like a globe on its stand */
  constructor(upright) {
    this.upright = upright;
  }

  /** @param {Pose} pose */
  jumpTo(pose) {
    this.pose = this.goal = pose;
  }

  /** @param {Pose} pose */
  glideTo(pose) {
    this.goal = pose;
    if (prefersStillness()) this.pose = pose;
  }

  /**
   * Turns what is seen to the right and downwards, by angles.
   * @param {number} right
   * @param {number} down
   */
  orbit(right, down) {
    const { axes } = this.pose;
    const elevation = Math.atan2(axes[2][2], axes[1][2]);
    const tilt = this.upright ? clamp(elevation + down, -Math.PI / 2, Math.PI / 2) - elevation : down;
    const pivot = this.upright ? [0, 0, 1] : axes[1];
    this.jumpTo({ ...this.pose, axes: orthonormal(axes.map((a) => turn(turn(a, axes[0], -tilt), pivot, -right))) });
  }

  /** @param {number} factor */
  magnify(factor) {
    this.jumpTo({ ...this.pose, zoom: clamp(this.pose.zoom * factor, 0.4, 400) });
  }

  /**
   * Moves towards the goal, and returns whether there is further to go.
   * @param {number} seconds
   */
  advance(seconds) {
    const { pose, goal } = this;
    if (pose === goal) return false;
    const share = 1 - Math.exp(-6 * seconds);
    const [right, up] = orthonormal([0, 1].map((i) => mix(pose.axes[i], goal.axes[i], share)));
    const gap = length(minus([...right, ...up, ...pose.focus], [...goal.axes[0], ...goal.axes[1], ...goal.focus]));
    this.pose = gap * goal.zoom + Math.abs(Math.log(pose.zoom / goal.zoom)) < 0.004 ? goal : {
      axes: [right, up, cross(right, up)], focus: mix(pose.focus, goal.focus, share), zoom: pose.zoom * (goal.zoom / pose.zoom) ** share,
    };
    return true;
  }
}
