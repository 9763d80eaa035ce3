import { rowsOf } from '../link/osc.js';
import { cablesInto, isControl, parentOf, takesSound } from '../model/patch.js';
import { find, setOptions } from '../widgets/dom.js';
import { KnobRow } from '../widgets/knob_row.js';
import { Plane } from './plane.js';
import { Response } from './response.js';
import { outputOptions } from './signal_card.js';

const VERB = '/tap.filter';

/**
 * What turns a filter: the controls that are connected to its inputs, then the inputs without one.
 * @param {import('../model/patch.js').PatchNode} filter
 */
function dialsOf(filter) {
  const inputs = filter.inputs.filter((input) => !takesSound(input));
  const controlsOf = (/** @type {typeof inputs[0]} */ input) =>
    cablesInto(input).map(({ source }) => source).filter(isControl).map((node) => node.inputs[0]);
  const own = inputs.filter((input) => controlsOf(input).length === 0);
  return [...new Set([...inputs.flatMap(controlsOf), ...own])].map((input) => ({ input }));
}

/** One filter's response and its poles, with the knobs that move them. */
export class FilterCard {
  /** The user's choice. If the instrument has no such filter, its first is shown. */
  wanted = '';

  #synth;
  #taps;
  #source = find('filter-source', HTMLSelectElement);
  #refusal = find('filter-refusal', HTMLElement);
  #response = new Response();
  #plane = new Plane();

  /**
   * @param {import('../model/synth.js').Synth} synth
   * @param {import('./taps.js').Taps} taps
   */
  constructor(synth, taps) {
    this.#synth = synth;
    this.#taps = taps;
    this.knobs = new KnobRow(synth, find('filter-knobs', HTMLElement));

    /** @type {(address: string, take: (pairs: number[][]) => void) => void} */
    const onPairs = (address, take) => synth.link.on(address, ([path, ...numbers]) => {
      if (path === taps.pathOf(VERB)) take(rowsOf(numbers.map(Number), 2));
    });
    /** @type {number[][]} */
    let poles = [];
    onPairs('/tap.poles', (pairs) => {
      poles = pairs;
    });
    onPairs('/tap.zeros', (zeros) => this.#plane.show(poles, zeros, synth.stats.rate));
    onPairs('/tap.response', (points) => this.#response.show(points));
    this.#source.addEventListener('change', () => {
      this.wanted = this.#source.value;
      this.#listen();
    });
  }

  /** @param {import('../model/patch.js').Instrument} instrument */
  show(instrument) {
    const filters = [...instrument.nodes.values()].filter(({ unit }) => unit.isFilter);
    const options = outputOptions(filters);
    const [chosen = ''] = options.find(([path]) => path === this.wanted) ?? options[0] ?? [];
    setOptions(this.#source, options, chosen);
    find('see', HTMLElement).classList.toggle('no-filter', options.length === 0);
    this.#listen();
  }

  leave() {
    this.#taps.set(VERB, '', this.#refusal);
  }

  #listen() {
    const path = this.#source.value;
    if (path !== this.#taps.pathOf(VERB)) {
      this.#plane.forget();
      this.#response.show([]);
    }
    this.#taps.set(VERB, path, this.#refusal);
    const filter = this.#synth.patch.nodes.get(parentOf(path));
    this.knobs.show(filter ? dialsOf(filter) : []);
    this.knobs.follow();
  }
}
