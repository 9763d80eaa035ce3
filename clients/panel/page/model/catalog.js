import { Signal } from '../link/signal.js';

/** @typedef {import('../link/osc.js').Argument} Argument */
/** @typedef {{name: string, initial: number, min: number, max: number, help: string}} InputSpec */
/** @typedef {{name: string, help: string}} OutputSpec */
/**
 * @typedef {object} SettingSpec
 * @property {string} name
 * @property {string} kind choice, number, list or file
 * @property {Argument} initial
 * @property {string} help
 * @property {string[]} choices
 */
/**
 * @typedef {object} Unit
 * @property {string} type
 * @property {string} family
 * @property {string} help
 * @property {boolean} isFilter
 * @property {boolean} isBuiltIn
 * @property {InputSpec[]} inputs
 * @property {OutputSpec[]} outputs
 * @property {SettingSpec[]} settings
 */
/** @typedef {{name: string, family: string, summary: string, nodes: string[]}} Preset */

/** What the server says that it can make and load. The page knows no unit of its own. */
export class Catalog {
  /** @type {Map<string, Unit>} */
  units = new Map();
  /** @type {Preset[]} */
  presets = [];
  presetsListed = new Signal();

  #link;
  /** @type {string[]} */
  #saved = [];

  /** @param {import('../link/link.js').Link} link */
  constructor(link) {
    this.#link = link;
    link.online.on(() => {
      this.units.clear();
      this.presets = [];
      link.send(['/list.units']);
      link.send(['/list.presets']);
    });
    link.on('/unit.type', ([type, family, help, isFilter, isBuiltIn]) => {
      this.units.set(String(type), {
        type: String(type), family: String(family), help: String(help),
        isFilter: isFilter === 1, isBuiltIn: isBuiltIn === 1,
        inputs: [], outputs: [], settings: [],
      });
    });
    link.on('/unit.input', ([type, name, initial, min, max, , , , help]) => {
      this.units.get(String(type))?.inputs.push({
        name: String(name), initial: Number(initial), min: Number(min), max: Number(max),
        help: String(help),
      });
    });
    link.on('/unit.output', ([type, name, help]) => {
      this.units.get(String(type))?.outputs.push({ name: String(name), help: String(help) });
    });
    link.on('/unit.setting', ([type, name, kind, initial, , , help, ...choices]) => {
      this.units.get(String(type))?.settings.push({
        name: String(name), kind: String(kind), initial, help: String(help),
        choices: choices.map(String),
      });
    });
    link.on('/preset', (args) => {
      const [name, family, summary, ...nodes] = args.map(String);
      this.presets.push({ name, family, summary, nodes });
    });
    link.on('/saved', ([name]) => this.#saved.push(String(name)));
    link.on('/done', ([what]) => {
      if (what === '/list.presets') this.presetsListed.emit();
    });
  }

  async listSaved() {
    this.#saved = [];
    const reason = await this.#link.ask(['/list.patches']);
    return { reason, names: [...new Set(this.#saved)] };
  }
}
