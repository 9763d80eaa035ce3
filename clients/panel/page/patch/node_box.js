import { cablesInto, cablesOutOf, isControl, takesSound } from '../model/patch.js';
import { html, setAttributes, setText } from '../widgets/dom.js';
import { formatNumber } from '../widgets/numbers.js';

/** @typedef {import('../model/patch.js').Input} Input */
/** @typedef {import('../model/patch.js').PatchNode} PatchNode */

// As in graph.css. Measuring them would make the browser lay out every node.
const HEAD_HEIGHT = 30;
const ROW_HEIGHT = 20;
const FOOT_HEIGHT = 4;
/** A head with more letters than this is cut short. Doing that to every head would be dear. */
const ROOMY = 12;

/** @param {PatchNode} node */
const outputsOf = (node) => node.unit.outputs.map(({ name }) => `${node.path}/${name}`);

/**
 * The ports that a node's box shows: those in use. Of another instrument's node, that is those that
 * are connected to this one.
 * @param {PatchNode} node
 * @param {import('../model/patch.js').Instrument} instrument
 */
export function portsInUse(node, instrument) {
  const isOwn = node.instrument === instrument;
  const used = new Set(cablesOutOf(node)
    .filter(({ to }) => isOwn || to.node.instrument === instrument).map(({ from }) => from));
  const isSet = (/** @type {Input} */ { spec, value }) =>
    spec.name === 'in' || (value !== spec.initial && !isControl(node));
  const outputs = outputsOf(node);
  if (isOwn && used.size === 0 && node.name !== 'out') used.add(outputs[0]);
  return {
    inputs: node.inputs.filter((input) => (isOwn && isSet(input))
      || cablesInto(input).some(({ source }) => isOwn || source.instrument === instrument)),
    // A node's only output is on its head.
    outputs: outputs.length === 1 ? [] : outputs.filter((path) => used.has(path)),
  };
}

/** A node in the graph. It shows the ports in use, and can unfold the others below them. */
export class NodeBox {
  x = NaN;
  y = NaN;

  /** @type {Map<Input, HTMLElement>} */
  #values = new Map();
  #hasRest = false;

  /**
   * @param {PatchNode} node
   * @param {ReturnType<typeof portsInUse>} ports
   * @param {boolean} isForeign
   */
  constructor(node, ports, isForeign) {
    this.node = node;
    this.ports = ports;
    this.isForeign = isForeign;
    const rows = ports.inputs.length + ports.outputs.length;
    this.height = HEAD_HEIGHT + (rows > 0 ? rows * ROW_HEIGHT + FOOT_HEIGHT : 0);

    const name = isForeign ? node.path.slice(1) : node.name;
    const showsType = !isForeign && !isControl(node) && node.unit.type !== name;
    const aside = html('span', { class: 'value' }, showsType ? node.unit.type : '');
    if (isControl(node) && !isForeign) this.#values.set(node.inputs[0], aside);
    const head = html('div', { class: 'head' }, html('b', {}, name), aside);
    head.classList.toggle('crowded', name.length + (aside.textContent || 'value').length > ROOMY);
    const [only, second] = outputsOf(node);
    if (only && !second) head.append(html('i', { class: 'jack', 'data-output': only }));

    this.element = html('div', {
      class: `node${isControl(node) ? ' control' : ''}${isForeign ? ' foreign' : ''}`,
      'data-node': node.path, role: 'button', tabindex: -1,
      'aria-label': `${name}, ${node.unit.type}`,
    }, head, ...this.#rows(ports.inputs, ports.outputs));
    this.element.style.height = `${this.height}px`;
    this.follow();
  }

  /** @param {import('./layout.js').Point} point */
  moveTo({ x, y }) {
    if (x === this.x && y === this.y) return;
    this.x = x;
    this.y = y;
    // Not a transform, since hundreds of those make each of the browser's frames dear.
    this.element.style.left = `${x}px`;
    this.element.style.top = `${y}px`;
  }

  /** @param {Input | string} port an input, or an output's path */
  heightOf(port) {
    const row = [...this.ports.inputs, ...this.ports.outputs].indexOf(port);
    return row < 0 ? HEAD_HEIGHT / 2 : HEAD_HEIGHT + (row + 0.5) * ROW_HEIGHT;
  }

  follow() {
    for (const [input, element] of this.#values) {
      const isIdle = input.value === 0 && (takesSound(input) || cablesInto(input).length > 0);
      setText(element, isIdle ? '' : formatNumber(input.value));
    }
  }

  /** @param {boolean} isSelected */
  setSelected(isSelected) {
    setAttributes(this.element, { 'aria-pressed': String(isSelected) });
    if (isSelected) this.prepareRest();
  }

  /** Most boxes are never opened, so their other ports are made only when they are about to be. */
  prepareRest() {
    if (this.#hasRest) return;
    this.#hasRest = true;
    const { node, ports } = this;
    const outputs = node.unit.outputs.length > 1 ? outputsOf(node) : [];
    this.element.append(
      html('div', { class: 'rest inputs' },
        ...this.#rows(node.inputs.filter((input) => !ports.inputs.includes(input)), [])),
      html('div', { class: 'rest outputs' },
        ...this.#rows([], outputs.filter((path) => !ports.outputs.includes(path)))));
    this.follow();
  }

  /**
   * @param {Input[]} inputs
   * @param {string[]} outputs
   */
  #rows(inputs, outputs) {
    const jack = () => html('i', { class: 'jack' });
    return [
      ...inputs.map((input) => {
        const value = html('span', { class: 'value' });
        if (!this.#values.has(input)) this.#values.set(input, value);
        return html('div', { class: 'port', 'data-input': input.path },
          jack(), html('span', {}, input.spec.name), value);
      }),
      ...outputs.map((path) => html('div', { class: 'port', 'data-output': path },
        html('span', {}, path.slice(this.node.path.length + 1)), jack())),
    ];
  }
}
