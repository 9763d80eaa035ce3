// What a knob or a slider turns: an input's own value, or a cable's depth.

import { cablesOutOf, isControl, takesSound } from './patch.js';

/** @typedef {import('./patch.js').Input} Input */
/**
 * @typedef {object} Parameter
 * @property {string} key
 * @property {string} name
 * @property {string} measure such as Hz, or ''
 * @property {import('./span.js').Span} span
 * @property {number} home where a double click puts it
 * @property {() => number} read
 * @property {(value: number) => import('../link/osc.js').Message} write
 */

/** Long enough to hide the steps between a pointer's events, and too short to feel. */
const GLIDE_SECONDS = 0.01;
/** A straight span that reaches this far would leave no room for the small values in common use. */
const WIDE_SPAN = 60;
const MEASURES = new Map([
  ['Hz', 'Hz'], ['seconds', 's'], ['semitones', 'st'], ['cents', 'ct'], ['dB', 'dB'],
]);

/**
 * An input's help begins with its measure, if it has one. A control has that of the inputs to
 * which it passes its value unchanged.
 * @param {Input} input
 * @returns {string}
 */
function measureOf(input) {
  if (!isControl(input.node)) return MEASURES.get(input.spec.help.split(/\W/)[0]) ?? '';
  const fed = cablesOutOf(input.node)
    .find(({ to, depth }) => depth === 1 && to.value === 0 && !isControl(to.node));
  return fed ? measureOf(fed.to) : '';
}

/**
 * @param {Input} input
 * @param {string} [name]
 * @returns {Parameter}
 */
export function inputParameter(input, name) {
  const { node, span } = input;
  const isWide = !isControl(node) && span.curve === 'lin' && span.high >= WIDE_SPAN;
  return {
    key: input.path,
    name: name ?? (isControl(node) ? node.name : input.spec.name),
    measure: measureOf(input),
    span: isWide ? { ...span, curve: 'cubic' } : span,
    home: input.firstValue,
    read: () => input.value,
    write: (value) => [input.path, value, GLIDE_SECONDS],
  };
}

/**
 * A depth reaches as far each way as a source of 1 needs to cross the input's whole span.
 * @param {import('./patch.js').Cable} cable
 * @param {string} name
 * @returns {Parameter}
 */
export function depthParameter(cable, name) {
  const { low, high } = cable.to.span;
  const width = takesSound(cable.to) || isControl(cable.source) ? 2 : Math.abs(high - low);
  const reach = Math.max(1, Number(width.toPrecision(2)), Math.abs(cable.depth));
  return {
    key: cable.key,
    name,
    measure: '',
    span: { low: -reach, high: reach, curve: reach > 2 ? 'cubic' : 'lin' },
    home: cable.depth,
    read: () => cable.depth,
    write: (depth) => ['/connect', cable.from, cable.to.path, depth, GLIDE_SECONDS],
  };
}
