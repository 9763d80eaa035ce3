import { inputParameter } from '../model/parameter.js';
import { areSame } from './dom.js';
import { Knob } from './knob.js';
import { LearnButton } from './learn_button.js';

/** @typedef {{input: import('../model/patch.js').Input, name?: string}} Dial */

/** A knob for each of some inputs. One that is in the hand stays there as others come and go. */
export class KnobRow {
  #synth;
  #element;
  /** @type {Map<Dial['input'], {knob: Knob, learn: LearnButton}>} */
  #shown = new Map();

  /**
   * @param {import('../model/synth.js').Synth} synth
   * @param {HTMLElement} element
   */
  constructor(synth, element) {
    this.#synth = synth;
    this.#element = element;
    synth.learning.changed.on(() => this.follow());
  }

  /** @param {Dial[]} dials */
  show(dials) {
    if (areSame(dials.map(({ input }) => input), [...this.#shown.keys()])) return;
    const before = this.#shown;
    this.#shown = new Map(dials.map((it) => [it.input, before.get(it.input) ?? this.#make(it)]));
    for (const [input, { knob }] of before) if (!this.#shown.has(input)) knob.element.remove();
    let next = this.#element.firstChild;
    for (const { knob } of this.#shown.values()) {
      if (knob.element === next) next = next.nextSibling;
      else this.#element.insertBefore(knob.element, next);
    }
  }

  follow() {
    for (const { knob, learn } of this.#shown.values()) {
      knob.follow();
      learn.follow();
    }
  }

  /** @param {Dial} dial */
  #make({ input, name }) {
    const knob = new Knob(this.#synth, inputParameter(input, name));
    const learn = new LearnButton(this.#synth, input, knob.parameter.name, knob.refusal);
    knob.refusal.before(learn.element);
    return { knob, learn };
  }
}
