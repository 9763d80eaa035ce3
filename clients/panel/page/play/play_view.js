import { cablesInto, cablesOutOf, isControl, nameOf } from '../model/patch.js';
import { find, setText } from '../widgets/dom.js';
import { KnobRow } from '../widgets/knob_row.js';
import { PresetBrowser } from './preset_browser.js';

/** @typedef {import('../model/patch.js').Instrument} Instrument */
/** @typedef {import('../widgets/knob_row.js').Dial} Dial */

const MOST_KNOBS = 64;

/**
 * Its control nodes or, if it has none, the inputs that were given a value.
 * @param {Instrument} instrument
 * @returns {Dial[]}
 */
function controlsOf(instrument) {
  const nodes = [...instrument.nodes.values()].filter((node) => !node.unit.isBuiltIn);
  const controls = nodes.filter(isControl).map((node) => ({ input: node.inputs[0] }));
  if (controls.length > 0) return controls;
  return nodes.flatMap((node) => node.inputs)
    .filter(({ value, spec }) => value !== 0 && value !== spec.initial)
    .map((input) => ({ input, name: `${input.node.name} ${input.spec.name}` }));
}

/**
 * What a MIDI keyboard's wheel and pressure would move, where the patch listens to it.
 * @param {Instrument} instrument
 * @returns {Dial[]}
 */
function expressionOf(instrument) {
  const note = instrument.nodes.get('note');
  if (!note) return [];
  const heard = new Set(cablesOutOf(note).map(({ from }) => nameOf(from)));
  return note.inputs.filter(({ spec }) => heard.has(spec.name)).map((input) => ({ input }));
}

/**
 * The level is `direct`, because presets use `gain` for the velocity.
 * @param {Instrument} instrument
 * @returns {Dial[]}
 */
function outputOf(instrument) {
  const inputs = instrument.nodes.get('out')?.inputs ?? [];
  const [sound, pan, level] = ['in', 'pan', 'direct']
    .map((name) => inputs.find(({ spec }) => spec.name === name));
  if (!sound || !pan || !level || !instrument.nodes.get('out')?.cables.size) return [];
  const canPan = cablesInto(sound).length > 0 && !instrument.nodes.has('pan');
  return [...canPan ? [{ input: pan }] : [], { input: level, name: 'level' }];
}

/** The instrument's knobs, and the presets. */
export class PlayView {
  #synth;
  #presets;
  #controls;
  #expression;
  #output;
  #revision = 0;

  /** @param {import('../model/synth.js').Synth} synth */
  constructor(synth) {
    this.#synth = synth;
    this.#presets = new PresetBrowser(synth);
    this.#controls = new KnobRow(synth, find('control-knobs', HTMLElement));
    this.#expression = new KnobRow(synth, find('expression-knobs', HTMLElement));
    this.#output = new KnobRow(synth, find('output-knobs', HTMLElement));
  }

  update() {
    const { instrument } = this.#synth;
    if (instrument && instrument.revision !== this.#revision) this.#build(instrument);
    for (const row of [this.#controls, this.#expression, this.#output]) row.follow();
    this.#presets.follow();
  }

  leave() {
    this.#revision = 0;
    this.#synth.learning.cancel();
  }

  /** @param {Instrument} instrument */
  #build(instrument) {
    this.#revision = instrument.revision;
    const controls = controlsOf(instrument);
    const expression = expressionOf(instrument);
    const output = outputOf(instrument);
    this.#controls.show(controls.slice(0, MOST_KNOBS));
    this.#expression.show(expression);
    this.#output.show(output);
    find('expression', HTMLElement).hidden = expression.length === 0;
    find('output', HTMLElement).hidden = output.length === 0;

    let note = '';
    if (controls.length > MOST_KNOBS) {
      note = `These are the first ${MOST_KNOBS} of ${controls.length}. Patch has them all.`;
    } else if (controls.length === 0) {
      note = this.#synth.played
        ? `${instrument.name} has no controls. Add a control node to it in Patch.`
        : 'Choose a preset, or just play a key.';
    }
    setText(find('controls-note', HTMLElement), note);
  }
}
