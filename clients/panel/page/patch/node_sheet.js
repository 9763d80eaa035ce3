import { depthParameter, inputParameter } from '../model/parameter.js';
import { cablesInto, cablesOutOf } from '../model/patch.js';
import { button, helpText, html, refusalLine, setText } from '../widgets/dom.js';
import { formatNumber } from '../widgets/numbers.js';
import { Slider } from '../widgets/slider.js';
import { settingField } from './setting_field.js';

/** @typedef {import('../model/patch.js').PatchNode} PatchNode */

/** The server gives this as the range of an input that has none. */
const UNBOUNDED = 1e9;
const MOST_CABLES_LISTED = 250;

/** @param {import('../model/catalog.js').InputSpec} spec */
function rangeText({ min, max }) {
  const low = min > -UNBOUNDED ? formatNumber(min) : '';
  if (max < UNBOUNDED) return ` (${low || 'up'} to ${formatNumber(max)})`;
  return low && ` (from ${low})`;
}

/** @type {(title: string, entries: HTMLElement[]) => HTMLElement[]} */
const part = (title, entries) =>
  (entries.length > 0 ? [html('h3', { class: 'legend' }, title), ...entries] : []);

/** One node, as its unit describes it: inputs with their cables, settings and outputs. */
export class NodeSheet {
  /** @type {Slider[]} */
  sliders = [];

  #synth;
  #bench;

  /**
   * @param {import('../model/synth.js').Synth} synth
   * @param {import('./bench.js').Bench} bench
   * @param {PatchNode} node
   * @param {(node: PatchNode) => void} look shows it in See
   */
  constructor(synth, bench, node, look) {
    this.#synth = synth;
    this.#bench = bench;
    this.elements = [
      ...this.#heading(node, look),
      ...part('Inputs', node.inputs.map((input) => this.#input(input))),
      ...part('Settings', node.unit.settings.map((spec) => settingField(bench, node, spec))),
      ...part('Outputs', node.unit.outputs.map((spec) => this.#output(node, spec))),
    ];
  }

  /** @type {(node: PatchNode, look: (node: PatchNode) => void) => HTMLElement[]} */
  #heading(node, look) {
    const refusal = refusalLine();
    const report = (/** @type {string} */ reason) => setText(refusal, reason);
    const name = html('input', {
      type: 'text', class: 'title', value: node.name, 'aria-label': 'Name of the node',
      'data-focus': 'name', autocapitalize: 'off', spellcheck: 'false',
    });
    name.readOnly = node.unit.isBuiltIn;
    name.addEventListener('change', () => this.#bench.rename(node, name.value.trim(), report));

    const { instrument } = node;
    const actions = instrument === this.#synth.instrument
      ? [button('See', () => look(node), { 'aria-label': `See ${node.name}` })]
      : [button(`Go to ${instrument.name}`, () => this.#synth.choose(instrument.path))];
    if (!node.unit.isBuiltIn) {
      actions.push(button('Remove', () => this.#bench.remove(node.path, report),
        { 'aria-label': `Remove ${node.name}` }));
    }
    actions.push(button('×', () => this.#bench.select(''),
      { class: 'icon quiet', 'aria-label': 'Close the inspector' }));
    const { type, help } = node.unit;
    return [
      html('div', { class: 'line' }, name, ...actions), refusal,
      html('p', { class: 'about hint' }, html('b', {}, type), ' ', ...helpText(help)),
    ];
  }

  /** @param {import('../model/patch.js').Input} input */
  #input(input) {
    const { name, help } = input.spec;
    const plug = button('+', () => {
      this.#bench.askForSource(input, (reason) => setText(slider.refusal, reason));
    }, { class: 'icon quiet', 'aria-label': `Connect to ${name}`, title: 'Connect a cable' });
    const slider = this.#slider(inputParameter(input, name), name, plug);
    const cables = cablesInto(input);
    return html('div', { class: 'entry' }, slider.element,
      html('p', { class: 'hint' }, ...helpText(help), rangeText(input.spec)),
      ...this.#listed(cables, (cable) => this.#cable(cable)));
  }

  /** @param {import('../model/patch.js').Cable} cable */
  #cable(cable) {
    const source = this.#bench.shortName(cable.from);
    const ends = `${source} to ${cable.to.spec.name}`;
    const unplug = button('×', () => {
      this.#bench.disconnect(cable, (reason) => setText(slider.refusal, reason));
    }, { class: 'icon quiet', 'aria-label': `Disconnect ${ends}`, title: 'Disconnect' });
    const slider = this.#slider(depthParameter(cable, `depth of ${ends}`), source, unplug);
    slider.element.classList.add('depth');
    return slider.element;
  }

  /**
   * @param {import('../model/parameter.js').Parameter} parameter
   * @param {string} caption
   * @param {HTMLElement} action
   */
  #slider(parameter, caption, action) {
    const slider = new Slider(this.#synth, parameter, caption, action);
    slider.range.dataset.focus = `slider ${parameter.key}`;
    action.dataset.focus = `action ${parameter.key}`;
    this.sliders.push(slider);
    return slider;
  }

  /** @type {(node: PatchNode, spec: import('../model/catalog.js').OutputSpec) => HTMLElement} */
  #output(node, { name, help }) {
    const path = `${node.path}/${name}`;
    const refusal = refusalLine();
    const plug = button('+', () => {
      this.#bench.askForDestination(path, (reason) => setText(refusal, reason));
    }, { class: 'icon quiet', 'aria-label': `Connect from ${name}`, title: 'Connect a cable' });
    const cables = cablesOutOf(node).filter(({ from }) => from === path);
    return html('div', { class: 'entry' },
      html('div', { class: 'output' }, html('span', { class: 'name' }, name),
        html('p', { class: 'hint' }, ...helpText(help)), plug),
      refusal,
      ...this.#listed(cables, ({ key, to }) => button(`to ${this.#bench.shortName(to.path)}`,
        () => this.#bench.selectCable(key), { class: 'link' })));
  }

  /**
   * @param {import('../model/patch.js').Cable[]} cables
   * @param {(cable: import('../model/patch.js').Cable) => HTMLElement} describe
   */
  #listed(cables, describe) {
    const more = cables.length - MOST_CABLES_LISTED;
    const rest = more > 0 ? [html('p', { class: 'hint' }, `There are ${more} more cables.`)] : [];
    return [...cables.slice(0, MOST_CABLES_LISTED).map(describe), ...rest];
  }
}
