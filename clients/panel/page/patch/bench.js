import { Signal } from '../link/signal.js';
import * as edits from '../model/edits.js';
import { cableKey, nameOf, parentOf } from '../model/patch.js';
import { Picker } from '../widgets/picker.js';

/** @typedef {import('../model/patch.js').Cable} Cable */
/** @typedef {import('../model/patch.js').Input} Input */
/** @typedef {import('../model/patch.js').PatchNode} PatchNode */
/** @typedef {(reason: string) => void} Report Shows a refusal, or takes it away if given ''. */

/** What is selected in Patch, and what can be done there, from the graph or from the inspector. */
export class Bench {
  selected = new Signal();
  /** A node has been dragged to another place. */
  moved = new Signal();
  /** @type {Signal<{reason: string, path: string}>} The outcome of an edit at a node. */
  reported = new Signal();

  #synth;
  #picker = new Picker();
  #path = '';
  #cableKey = '';

  /** @param {import('../model/synth.js').Synth} synth */
  constructor(synth) {
    this.#synth = synth;
  }

  /** The selected node. With a cable, that is the one that it goes into. */
  get node() {
    return this.#synth.patch.nodes.get(this.#path);
  }

  get cable() {
    return this.#synth.patch.cables.get(this.#cableKey);
  }

  /** @param {string} path '' for no node */
  select(path, key = '') {
    this.#path = path;
    this.#cableKey = key;
    this.selected.emit();
  }

  /** @param {string} key */
  selectCable(key) {
    this.select(this.#synth.patch.cables.get(key)?.to.node.path ?? '', key);
  }

  /**
   * A port as it is called within the instrument in view. A node's only output needs no name.
   * @param {string} path
   */
  shortName(path) {
    const node = this.#synth.patch.nodes.get(parentOf(path));
    const [first, second] = node?.unit.outputs ?? [];
    const full = !second && first?.name === nameOf(path) ? parentOf(path) : path;
    const prefix = `${this.#synth.instrument?.path}/`;
    return full.startsWith(prefix) ? full.slice(prefix.length) : full;
  }

  askForUnit() {
    const { catalog, patch, instrument } = this.#synth;
    const units = [...catalog.units.values()].filter((unit) => !unit.isBuiltIn);
    const families = [...new Set(units.map(({ family }) => family))];
    const choices = families.flatMap((group) => units.filter(({ family }) => family === group)
      .map(({ type, help }) => ({ value: type, label: type, group, help })));
    this.#picker.open('Add a node', choices, async (type) => {
      const path = patch.freePath(instrument?.path ?? '/main', type);
      if (await this.#apply(`add ${nameOf(path)}`, edits.add(path, type), path)) this.select(path);
    });
  }

  askForNode() {
    const choices = [...this.#synth.instrument?.nodes.values() ?? []]
      .map(({ path, name, unit }) => ({ value: path, label: name, group: '', help: unit.type }));
    this.#picker.open('Find a node', choices, (path) => this.select(path));
  }

  /** @type {(input: Input, report: Report) => void} */
  askForSource(input, report) {
    const choices = this.#ports((node) => node.unit.outputs);
    this.#picker.open(`Connect to ${this.shortName(input.path)} from`, choices,
      (from) => this.connect(from, input.path, undefined, report));
  }

  /** @type {(from: string, report: Report) => void} */
  askForDestination(from, report) {
    const choices = this.#ports((node) => node.inputs.map(({ spec }) => spec));
    this.#picker.open(`Connect ${this.shortName(from)} to`, choices,
      (to) => this.connect(from, to, undefined, report));
  }

  /**
   * @param {string} from
   * @param {string} to
   * @param {Cable} [replaced] is unplugged, and gives the new one its depth
   * @param {Report} [report]
   */
  async connect(from, to, replaced, report) {
    const key = cableKey(from, to);
    if (key === replaced?.key) return;
    const edit = edits.together(
      edits.connect({ from, to, depth: replaced?.depth ?? 1 }),
      ...replaced ? [edits.disconnect(replaced.from, replaced.to.path)] : []);
    const label = `connect ${this.shortName(from)} to ${this.shortName(to)}`;
    if (await this.#apply(label, edit, report ?? parentOf(to))) this.selectCable(key);
  }

  /**
   * @param {Cable} cable
   * @param {Report} [report]
   */
  disconnect({ from, to }, report) {
    const label = `disconnect ${this.shortName(from)} from ${this.shortName(to.path)}`;
    return this.#apply(label, edits.disconnect(from, to.path), report ?? to.node.path);
  }

  /**
   * @param {string} path a node, or an instrument
   * @param {Report} [report]
   */
  remove(path, report) {
    return this.#apply(`remove ${nameOf(path)}`, edits.remove(path), report ?? path);
  }

  /** @type {(node: PatchNode, name: string, value: string | number, report: Report) => void} */
  changeSetting(node, name, value, report) {
    const edit = edits.changeSetting(node.path, name, value);
    this.#apply(`change ${name} of ${node.name}`, edit, report);
  }

  /** @type {(node: PatchNode, name: string, report: Report) => Promise<void>} */
  async rename(node, name, report) {
    const path = `${node.instrument.path}/${name}`;
    if (path === node.path) return;
    const edit = edits.rename(node.path, path);
    if (await this.#apply(`rename ${node.name}`, edit, report)) this.select(path);
  }

  /**
   * @param {string} label
   * @param {import('../model/edits.js').Edit} edit
   * @param {Report | string} where to show a refusal: there, or at that node in the graph
   */
  async #apply(label, edit, where) {
    const reason = await this.#synth.editor.apply(label, edit);
    if (typeof where === 'string') this.reported.emit({ reason, path: where });
    else where(reason);
    return reason === '';
  }

  /**
   * The ports of the whole patch, beginning with those of the instrument in view.
   * @param {(node: PatchNode) => {name: string, help: string}[]} portsOf
   */
  #ports(portsOf) {
    const { patch, instrument } = this.#synth;
    return [...new Set([instrument, ...patch.instruments.values()])]
      .flatMap((each) => [...each?.nodes.values() ?? []])
      .flatMap((node) => portsOf(node).map(({ name, help }) => {
        const value = `${node.path}/${name}`;
        return { value, label: this.shortName(value), group: node.instrument.name, help };
      }));
  }
}
