import { rowsOf } from '../link/osc.js';
import { Signal } from '../link/signal.js';

/** @typedef {import('../link/osc.js').Argument} Argument */
/** @typedef {import('./catalog.js').Unit} Unit */
/**
 * @typedef {object} Instrument
 * @property {string} path
 * @property {string} name
 * @property {number} voices 0 for /main
 * @property {Map<string, PatchNode>} nodes by name
 * @property {number} revision changes with its nodes and cables, and no other instrument has it
 */
/**
 * @typedef {object} PatchNode
 * @property {string} path
 * @property {string} name
 * @property {Instrument} instrument
 * @property {Unit} unit
 * @property {Map<string, Argument>} settings
 * @property {Input[]} inputs
 * @property {Set<Cable>} cables those that come in and those that go out
 */
/**
 * @typedef {object} Input
 * @property {string} path
 * @property {PatchNode} node
 * @property {import('./catalog.js').InputSpec} spec
 * @property {import('./span.js').Span} span
 * @property {number} value
 * @property {number} firstValue as the page found it
 */
/** @typedef {{key: string, from: string, source: PatchNode, to: Input, depth: number}} Cable */

/** @param {string} path */
export const parentOf = (path) => path.slice(0, path.lastIndexOf('/'));
/** @param {string} path */
export const nameOf = (path) => path.slice(path.lastIndexOf('/') + 1);
/** @type {(from: Argument, to: Argument) => string} */
export const cableKey = (from, to) => `${from} ${to}`;
/** @param {PatchNode} node */
export const isControl = (node) => node.unit.type === 'control';
/** @param {Input} input */
export const cablesInto = (input) => [...input.node.cables].filter((cable) => cable.to === input);
/** @param {PatchNode} node */
export const cablesOutOf = (node) => [...node.cables].filter((cable) => cable.source === node);
/** @param {Input} input Whether it takes the sound itself, and not a modulation. */
export const takesSound = (input) => ['in', 'left', 'right', 'side'].includes(input.spec.name);

/** The page's copy of the server's patch. Only the server's news changes it. */
export class Patch {
  /** @type {Map<string, Instrument>} */
  instruments = new Map();
  /** @type {Map<string, PatchNode>} */
  nodes = new Map();
  /** @type {Map<string, Input>} */
  inputs = new Map();
  /** @type {Map<string, Cable>} */
  cables = new Map();
  /** @type {{source: string, path: string}[]} */
  maps = [];
  /** @type {{instrument: string, channel: number}[]} */
  routes = [];
  tempo = 120;
  followsMidiClock = false;

  /** @type {Signal<Set<string>>} Ends each batch of news, with the inputs whose values moved. */
  changed = new Signal();
  /** @type {Signal<string>} The path of an instrument that is gone. */
  instrumentFreed = new Signal();

  /** @type {Set<string>} */
  #moved = new Set();
  #revision = 0;

  /**
   * @param {import('../link/link.js').Link} link
   * @param {import('./catalog.js').Catalog} catalog
   */
  constructor(link, catalog) {
    link.online.on(() => {
      for (const each of [this.instruments, this.nodes, this.inputs, this.cables]) each.clear();
      this.maps = [];
      this.routes = [];
      link.send(['/patch.watch']);
    });
    link.on('/patch.instrument', ([path, voices]) => this.#addInstrument(`${path}`, +voices));
    link.on('/patch.node', ([path, type, ...settings]) => {
      this.#addNode(`${path}`, catalog.units.get(`${type}`), settings);
    });
    link.on('/patch.inputs', ([path, ...inputs]) => this.#addInputs(`${path}`, inputs));
    link.on('/patch.value', ([path, value]) => {
      const input = this.inputs.get(`${path}`);
      if (input) input.value = +value;
      this.#moved.add(`${path}`);
    });
    link.on('/patch.connect', ([from, to, depth]) => this.#connect(`${from}`, `${to}`, +depth));
    link.on('/patch.disconnect', ([from, to]) => this.#disconnect(cableKey(from, to)));
    link.on('/patch.free', ([path]) => this.#free(`${path}`));
    link.on('/patch.tempo', ([tempo, clock]) => {
      this.tempo = +tempo;
      this.followsMidiClock = clock === 'midi';
    });
    link.on('/patch.maps', (args) => {
      this.maps = rowsOf(args.map(String), 2).map(([source, path]) => ({ source, path }));
    });
    link.on('/patch.routes', (args) => {
      this.routes = rowsOf(args, 2).map(([path, at]) => ({ instrument: `${path}`, channel: +at }));
    });
    link.on('/patch.done', () => {
      const moved = this.#moved;
      this.#moved = new Set();
      this.changed.emit(moved);
    });
  }

  /**
   * A path in `parent` that nothing has: that of `name`, or else with a number after it.
   * @param {string} parent an instrument, or '' for the name of one
   * @param {string} name
   */
  freePath(parent, name) {
    const taken = parent ? this.nodes : this.instruments;
    let path = `${parent}/${name}`;
    for (let count = 2; taken.has(path); count++) path = `${parent}/${name}${count}`;
    return path;
  }

  /** @param {Input} input */
  mapsTo(input) {
    const shortPath = isControl(input.node) ? input.node.path : input.path;
    return this.maps.filter(({ path }) => path === input.path || path === shortPath);
  }

  /** @param {PatchNode[]} nodes */
  #touch(...nodes) {
    for (const node of nodes) node.instrument.revision = ++this.#revision;
  }

  /** @type {(path: string, voices: number) => void} */
  #addInstrument(path, voices) {
    const revision = ++this.#revision;
    this.instruments.set(path, { path, name: nameOf(path), voices, nodes: new Map(), revision });
  }

  /** @type {(path: string, unit: Unit | undefined, settings: Argument[]) => void} */
  #addNode(path, unit, settings) {
    const instrument = this.instruments.get(parentOf(path));
    if (!instrument || !unit) return;
    /** @type {PatchNode} */
    const node = {
      path, name: nameOf(path), instrument, unit, inputs: [], cables: new Set(),
      settings: new Map(rowsOf(settings, 2).map(([name, value]) => [`${name}`, value])),
    };
    this.nodes.set(path, node);
    instrument.nodes.set(node.name, node);
    this.#touch(node);
  }

  /** @type {(path: string, inputs: Argument[]) => void} */
  #addInputs(path, inputs) {
    const node = this.nodes.get(path);
    if (!node) return;
    for (const [name, value, low, high, curve] of rowsOf(inputs, 5)) {
      const spec = node.unit.inputs.find((each) => each.name === name);
      if (!spec) continue;
      /** @type {Input} */
      const input = {
        path: `${path}/${name}`, node, spec, value: +value, firstValue: +value,
        span: { low: +low, high: +high, curve: curve === 'exp' ? 'exp' : 'lin' },
      };
      node.inputs.push(input);
      this.inputs.set(input.path, input);
    }
  }

  /** @type {(from: string, to: string, depth: number) => void} */
  #connect(from, to, depth) {
    const key = cableKey(from, to);
    const known = this.cables.get(key);
    const source = this.nodes.get(parentOf(from));
    const input = this.inputs.get(to);
    if (known) {
      known.depth = depth;
    } else if (source && input) {
      const cable = { key, from, source, to: input, depth };
      this.cables.set(key, cable);
      source.cables.add(cable);
      input.node.cables.add(cable);
      this.#touch(source, input.node);
    }
  }

  /** @param {string} key */
  #disconnect(key) {
    const cable = this.cables.get(key);
    if (!cable) return;
    this.cables.delete(key);
    cable.source.cables.delete(cable);
    cable.to.node.cables.delete(cable);
    this.#touch(cable.source, cable.to.node);
  }

  /** @param {string} path */
  #free(path) {
    if (this.instruments.delete(path)) this.instrumentFreed.emit(path);
    const node = this.nodes.get(path);
    if (!node) return;
    this.nodes.delete(path);
    node.instrument.nodes.delete(node.name);
    for (const input of node.inputs) this.inputs.delete(input.path);
    this.#touch(node);
  }
}
