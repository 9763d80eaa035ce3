import { find, onClick, setAttributes, setOptions } from '../widgets/dom.js';
import { Recording } from './recording.js';
import { Scope } from './scope.js';
import { Spectrum } from './spectrum.js';

const VERB = '/tap.signal';
const PICTURE_MS = 33;

/**
 * The value and the label of an option for each output of these nodes.
 * @param {import('../model/patch.js').PatchNode[]} nodes
 */
export function outputOptions(nodes) {
  return nodes.flatMap(({ path, name, unit: { outputs } }) => outputs.map((output) =>
    [`${path}/${output.name}`, outputs.length > 1 ? `${name} / ${output.name}` : name]));
}

/** The scope and the spectrum of one signal: a channel of the output, or any node's. */
export class SignalCard {
  /** The user's choice. If the instrument has no such output, the first channel is shown. */
  wanted = '';

  #stats;
  #taps;
  #source = find('signal-source', HTMLSelectElement);
  #time = find('scope-time', HTMLSelectElement);
  #refusal = find('signal-refusal', HTMLElement);
  #freeze;
  #recording = new Recording();
  #scope = new Scope();
  #spectrum = new Spectrum();
  #isFrozen = false;
  #drawing = 0;

  /**
   * @param {import('../model/synth.js').Synth} synth
   * @param {import('./taps.js').Taps} taps
   */
  constructor({ link, stats }, taps) {
    this.#stats = stats;
    this.#taps = taps;
    link.on('/tap.samples', ([path, frame, ...samples]) => {
      if (path !== taps.pathOf(VERB)) return;
      this.#recording.add(Number(frame), /** @type {number[]} */ (samples));
      this.#drawing ||= window.setTimeout(() => this.#draw(), PICTURE_MS);
    });
    this.#source.addEventListener('change', () => {
      this.wanted = this.#source.value;
      this.thaw();
      this.#listen();
    });
    this.#time.addEventListener('change', () => this.#draw());
    this.#freeze = onClick('freeze', () => {
      this.#setFrozen(!this.#isFrozen);
      this.#listen();
    });
  }

  /** @param {import('../model/patch.js').Instrument} instrument */
  show(instrument) {
    const channels = Array.from({ length: this.#stats.number('channels') || 2 },
      (_, index) => [`${index + 1}`, `Output ${index + 1}`]);
    const options = [...channels, ...outputOptions([...instrument.nodes.values()])];
    const [chosen] = options.find(([path]) => path === this.wanted) ?? channels[0];
    if (chosen !== this.#source.value) this.thaw();
    setOptions(this.#source, options, chosen);
    this.#listen();
  }

  leave() {
    this.#taps.set(VERB, '', this.#refusal);
  }

  thaw() {
    this.#setFrozen(false);
  }

  /** @param {boolean} isFrozen */
  #setFrozen(isFrozen) {
    this.#isFrozen = isFrozen;
    setAttributes(this.#freeze, { 'aria-pressed': String(isFrozen) });
  }

  #listen() {
    const path = this.#isFrozen ? '' : this.#source.value;
    if (path && path !== this.#taps.pathOf(VERB)) {
      this.#recording.clear();
      this.#scope.forget();
      this.#draw();
    }
    this.#taps.set(VERB, path, this.#refusal);
  }

  #draw() {
    window.clearTimeout(this.#drawing);
    this.#drawing = 0;
    this.#scope.show(this.#recording, Number(this.#time.value), this.#stats.rate);
    this.#spectrum.show(this.#recording, this.#stats.rate);
  }
}
