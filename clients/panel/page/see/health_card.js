import { find, html, setText } from '../widgets/dom.js';
import { Meter } from '../widgets/meter.js';

/** The name of each in /stats, and its label. */
const COUNTERS = [['voices', 'Voices'], ['xruns', 'Dropouts'], ['clipped', 'Overs']];
const HIGH_LOAD = 0.8;

/** A meter for each channel of the output, the load, and what has gone wrong. */
export class HealthCard {
  #stats;
  /** @type {Meter[]} */
  #channels = [];
  #load = new Meter('Load', 'Load');
  #counters = new Map(COUNTERS.map(([name]) => [name, html('dd', { 'data-stat': name })]));

  /** @param {import('../model/stats.js').Stats} stats */
  constructor(stats) {
    this.#stats = stats;
    find('counters', HTMLElement).append(...COUNTERS.map(([name, label]) =>
      html('div', {}, html('dt', {}, label), this.#counters.get(name) ?? '')));
  }

  follow() {
    const stats = this.#stats;
    const count = stats.number('channels') || this.#channels.length;
    if (count !== this.#channels.length) {
      this.#channels = Array.from({ length: count }, (_, index) =>
        new Meter(`Output ${index + 1}`, `Out ${index + 1}`));
      const meters = [...this.#channels, this.#load];
      find('meters', HTMLElement).replaceChildren(...meters.map(({ element }) => element));
    }
    for (const [index, meter] of this.#channels.entries()) meter.showPeak(stats.peak(index));
    const load = stats.number('load');
    this.#load.show(load, `${Math.round(100 * load)}%`, load > HIGH_LOAD);
    for (const [name, element] of this.#counters) setText(element, String(stats.number(name)));
  }
}
