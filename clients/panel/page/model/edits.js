// The changes that the page makes to a patch. Each works out its messages, and the edit that
// undoes it, from the patch as it stands when its turn comes. So an undo respects what others
// have done meanwhile.

import { cableKey, parentOf } from './patch.js';

/** @typedef {import('../link/osc.js').Argument} Argument */
/** @typedef {import('../link/osc.js').Message} Message */
/** @typedef {import('./patch.js').Patch} Patch */
/** @typedef {import('./patch.js').PatchNode} PatchNode */
/** @typedef {{from: string, to: string, depth: number}} Wire */
/**
 * The messages of a stage land together, and a stage is sent only if those before it were taken.
 * @typedef {(patch: Patch) => {stages: Message[][], inverse: Edit}} Edit
 */

/** Sound comes and goes over this time, so that patching does not click. */
const FADE_SECONDS = 0.02;

/** @type {Edit} */
const nothing = () => ({ stages: [], inverse: nothing });

/** @type {(wire: Wire) => Message} */
const plug = ({ from, to, depth }) => ['/connect', from, to, depth, FADE_SECONDS];

/**
 * The cables at these nodes, in the order of their making, so that the same ones close the cycles.
 * @param {Patch} patch
 * @param {PatchNode[]} nodes
 * @returns {Wire[]}
 */
function wiresAt(patch, nodes) {
  const ends = new Set(nodes);
  return [...patch.cables.values()]
    .filter(({ source, to }) => ends.has(source) || ends.has(to.node))
    .map(({ from, to, depth }) => ({ from, to: to.path, depth }));
}

/**
 * @param {PatchNode} node
 * @param {string} [path]
 * @param {Map<string, Argument>} [settings]
 * @returns {Message}
 */
function making(node, path = node.path, settings = node.settings) {
  const given = node.unit.settings.flatMap(({ name, initial }) => {
    const value = settings.get(name) ?? initial;
    return value === initial || value === '' ? [] : [name, value];
  });
  return ['/new', path, node.unit.type, ...given];
}

/** @type {(node: PatchNode, path?: string) => Message[]} */
const valuesOf = (node, path = node.path) => node.inputs
  .filter(({ value, spec }) => value !== spec.initial)
  .map(({ value, spec }) => [`${path}/${spec.name}`, value]);

/**
 * All that it takes to make a node or an instrument again.
 * @param {Patch} patch
 * @param {string} path
 * @returns {{first: Message, rest: Message[], wires: Wire[]} | undefined}
 */
export function recipeFor(patch, path) {
  const node = patch.nodes.get(path);
  if (node) return { first: making(node), rest: valuesOf(node), wires: wiresAt(patch, [node]) };
  const instrument = patch.instruments.get(path);
  if (!instrument) return undefined;
  const nodes = [...instrument.nodes.values()];
  return {
    first: ['/new', path, 'instrument', 'voices', instrument.voices],
    rest: [
      ...nodes.filter(({ unit }) => !unit.isBuiltIn).map((each) => making(each)),
      ...nodes.flatMap((each) => valuesOf(each)),
    ],
    wires: wiresAt(patch, nodes),
  };
}

/**
 * Makes a node or an instrument.
 * @param {string} path
 * @param {Argument[]} what as it follows the path in /new
 * @returns {Edit}
 */
export function add(path, ...what) {
  return () => ({ stages: [[['/new', path, ...what]]], inverse: remove(path) });
}

/**
 * Frees a node or an instrument.
 * @param {string} path
 * @returns {Edit}
 */
export function remove(path) {
  return (patch) => {
    const recipe = recipeFor(patch, path);
    /** @type {Edit} */
    const restore = (later) => {
      if (!recipe) return nothing(later);
      const exists = (/** @type {string} */ port) =>
        port.startsWith(`${path}/`) || later.nodes.has(parentOf(port));
      const plugs = recipe.wires.filter(({ from, to }) => exists(from) && exists(to)).map(plug);
      return { stages: [[recipe.first], [...recipe.rest, ...plugs]], inverse: remove(path) };
    };
    return { stages: [[['/free', path, FADE_SECONDS]]], inverse: restore };
  };
}

/** @type {(wire: Wire) => Edit} */
export const connect = (wire) => (patch) => {
  if (patch.cables.has(cableKey(wire.from, wire.to))) return nothing(patch);
  return { stages: [[plug(wire)]], inverse: disconnect(wire.from, wire.to) };
};

/** @type {(from: string, to: string) => Edit} */
export const disconnect = (from, to) => (patch) => ({
  stages: [[['/disconnect', from, to, FADE_SECONDS]]],
  inverse: connect({ from, to, depth: patch.cables.get(cableKey(from, to))?.depth ?? 1 }),
});

/** @type {(parameter: import('./parameter.js').Parameter, from: number, to: number) => Edit} */
export const turn = (parameter, from, to) => () => ({
  stages: [[parameter.write(to)]],
  inverse: turn(parameter, to, from),
});

/** @type {(from: string, to: string) => Edit} */
export const moveMidi = (from, to) => () => ({
  stages: [[['/midi/route', to], ['/midi/unroute', from]]],
  inverse: moveMidi(to, from),
});

/**
 * Settings are fixed when a node is made, so this makes it anew with its values and cables. A spare
 * node tries the setting first, so that a refusal leaves the real one sounding.
 * @param {string} path
 * @param {string} name
 * @param {Argument} value
 * @returns {Edit}
 */
export function changeSetting(path, name, value) {
  return (patch) => {
    const node = patch.nodes.get(path);
    if (!node) return nothing(patch);
    const settings = new Map(node.settings).set(name, value);
    const spare = patch.freePath(node.instrument.path, '_spare');
    return {
      stages: [
        [making(node, spare, settings), ['/free', spare]],
        [
          ['/free', path, FADE_SECONDS], making(node, path, settings),
          ...valuesOf(node), ...wiresAt(patch, [node]).map(plug),
        ],
      ],
      inverse: changeSetting(path, name, node.settings.get(name) ?? ''),
    };
  };
}

/**
 * A name is fixed too, so a copy of the node takes over its cables.
 * @param {string} from
 * @param {string} to
 * @returns {Edit}
 */
export function rename(from, to) {
  return (patch) => {
    const node = patch.nodes.get(from);
    if (!node) return nothing(patch);
    const moved = (/** @type {string} */ port) =>
      (parentOf(port) === from ? to + port.slice(from.length) : port);
    return {
      stages: [
        [making(node, to)],
        [
          ['/free', from, FADE_SECONDS], ...valuesOf(node, to),
          ...wiresAt(patch, [node])
            .map((wire) => plug({ ...wire, from: moved(wire.from), to: moved(wire.to) })),
        ],
      ],
      inverse: rename(to, from),
    };
  };
}

/**
 * Edits that do not depend on each other, as one step of the history.
 * @param {Edit[]} edits
 * @returns {Edit}
 */
export function together(...edits) {
  return (patch) => {
    const steps = edits.map((edit) => edit(patch));
    return {
      stages: steps.flatMap((step) => step.stages),
      inverse: together(...steps.map((step) => step.inverse).reverse()),
    };
  };
}
