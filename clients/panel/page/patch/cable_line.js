import { setAttributes, svg } from '../widgets/dom.js';
import { BOX_WIDTH } from './layout.js';

/** @typedef {import('./layout.js').Point} Point */

/**
 * A curve that leaves `from` and reaches `to` running to the right. One that has to go back swings
 * out below, so as not to hide behind its boxes.
 * @param {Point} from
 * @param {Point} to
 */
export function bend(from, to) {
  const across = to.x - from.x;
  if (across >= 0) {
    const reach = Math.max(across / 2, 17);
    return `C${from.x + reach} ${from.y} ${to.x - reach} ${to.y} ${to.x} ${to.y}`;
  }
  const isLevel = Math.abs(to.y - from.y) < 140;
  const y = isLevel ? Math.max(from.y, to.y) + 70 : (from.y + to.y) / 2;
  return `C${from.x + 40} ${from.y} ${from.x + 40} ${y} ${from.x} ${y}H${to.x}`
    + `C${to.x - 40} ${y} ${to.x - 40} ${to.y} ${to.x} ${to.y}`;
}

/** A cable in the graph: a thin line to see, over a wide one to hit. */
export class CableLine {
  #paths = [svg('path', { class: 'grip' }), svg('path', { class: 'wire' })];

  /** @param {import('../model/patch.js').Cable} cable */
  constructor(cable) {
    this.cable = cable;
    this.element = svg('g', { class: 'cable', 'data-cable': cable.key }, ...this.#paths);
  }

  /**
   * @param {Point} from
   * @param {Point[]} way where it enters each column that it crosses
   * @param {Point} to
   */
  draw(from, way, to) {
    let at = from;
    let d = `M${at.x} ${at.y}`;
    for (const lane of way) {
      d += `${bend(at, lane)}h${BOX_WIDTH}`;
      at = { x: lane.x + BOX_WIDTH, y: lane.y };
    }
    d += bend(at, to);
    for (const path of this.#paths) setAttributes(path, { d });
  }
}
