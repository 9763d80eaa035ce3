import { button, setAttributes, setText } from './dom.js';

/** @param {string} source such as /midi/1/cc/74 */
function shortName(source) {
  const [, midi, , kind, number = ''] = source.split('/');
  if (midi !== 'midi' || !kind) return source;
  return `${kind === 'cc' || kind === 'nrpn' ? kind.toUpperCase() : kind} ${number}`.trim();
}

/** Learns a MIDI knob for an input, then names that knob, and forgets it if it is pressed again. */
export class LearnButton {
  element = button('', () => this.#press(), { class: 'learn' });

  #synth;
  #input;
  #name;
  #refusal;

  /**
   * @param {import('../model/synth.js').Synth} synth
   * @param {import('../model/patch.js').Input} input
   * @param {string} name
   * @param {HTMLElement} refusal
   */
  constructor(synth, input, name, refusal) {
    this.#synth = synth;
    this.#input = input;
    this.#name = name;
    this.#refusal = refusal;
  }

  follow() {
    const sources = this.#synth.patch.mapsTo(this.#input).map(({ source }) => source);
    if (this.#synth.learning.path === this.#input.path) {
      this.#show('waiting', 'Move a knob', `Move a knob for ${this.#name}, or press to cancel`);
    } else if (sources.length > 0) {
      const text = sources.map(shortName).join(', ');
      this.#show('mapped', text, `${text}: forget ${sources.join(', ')} for ${this.#name}`);
    } else {
      this.#show('idle', 'Learn', `Learn a MIDI knob for ${this.#name}`);
    }
  }

  /** @type {(state: string, text: string, label: string) => void} */
  #show(state, text, label) {
    setText(this.element, text);
    setAttributes(this.element, { 'data-state': state, 'aria-label': label, title: label });
  }

  async #press() {
    const { learning, link, patch } = this.#synth;
    const [map] = patch.mapsTo(this.#input);
    if (learning.path === this.#input.path) learning.cancel();
    else if (map) setText(this.#refusal, await link.ask(['/unmap', map.path]));
    else setText(this.#refusal, await learning.start(this.#input.path));
  }
}
