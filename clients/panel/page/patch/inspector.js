import { areSame, button, closest, find, html, refusalLine, setText } from '../widgets/dom.js';
import { NodeSheet } from './node_sheet.js';

const ADVICE = 'Drag from a jack to connect it. Select a node or a cable to edit it.';

/** A column beside the graph for the selected node, or else a line below it for the instrument. */
export class Inspector {
  element = find('inspector', HTMLElement);

  #synth;
  #bench;
  #look;
  /** @type {NodeSheet | undefined} */
  #sheet;
  /** @type {unknown[]} What it was built from. Other edits leave it, and a hand on it, alone. */
  #subject = [];
  #path = '';

  /**
   * @param {import('../model/synth.js').Synth} synth
   * @param {import('./bench.js').Bench} bench
   * @param {(node: import('../model/patch.js').PatchNode) => void} look
   */
  constructor(synth, bench, look) {
    this.#synth = synth;
    this.#bench = bench;
    this.#look = look;
  }

  follow() {
    const { node, cable } = this.#bench;
    const { instrument } = this.#synth;
    const subject = node ? [instrument, node, ...node.cables] : [instrument?.revision];
    if (!areSame(subject, this.#subject)) this.#build();
    this.#subject = subject;
    for (const slider of this.#sheet?.sliders ?? []) {
      slider.follow();
      slider.element.classList.toggle('selected', slider.parameter.key === cable?.key);
    }
  }

  /** Brings the selected cable's depth to hand, without scrolling the graph away on a phone. */
  revealCable() {
    const slider = this.#sheet?.sliders.find((it) => it.parameter.key === this.#bench.cable?.key);
    if (!slider) return;
    this.element.scrollTop = slider.element.offsetTop - this.element.clientHeight / 2;
    if (this.element.contains(document.activeElement)) slider.range.focus();
  }

  #build() {
    const { node } = this.#bench;
    const hadFocus = this.element.contains(document.activeElement);
    const focused = closest(document.activeElement, '[data-focus]')?.dataset.focus ?? '';
    const scrolled = node?.path === this.#path ? this.element.scrollTop : 0;
    this.#path = node?.path ?? '';
    this.#sheet = node && new NodeSheet(this.#synth, this.#bench, node, this.#look);
    this.element.replaceChildren(...this.#sheet?.elements ?? this.#describeInstrument());
    find('patch', HTMLElement).classList.toggle('inspecting', node !== undefined);
    this.element.scrollTop = scrolled;
    if (!hadFocus) return;
    const twin = this.element.querySelector(`[data-focus="${CSS.escape(focused)}"]`);
    (twin instanceof HTMLElement ? twin : this.element).focus({ preventScroll: true });
  }

  #describeInstrument() {
    const { instrument } = this.#synth;
    if (!instrument) return [];
    const { name, path, nodes, voices } = instrument;
    const refusal = refusalLine();
    const remove = button(`Remove ${name}`, () => {
      this.#bench.remove(path, (reason) => setText(refusal, reason));
    });
    const cables = new Set([...nodes.values()].flatMap((node) => [...node.cables]));
    const count = (/** @type {number} */ n, /** @type {string} */ what) =>
      `${n} ${what}${n === 1 ? '' : 's'}`;
    const playing = voices > 0 ? count(voices, 'voice') : 'always sounding';
    const size = `${count(nodes.size, 'node')}, ${count(cables.size, 'cable')}, ${playing}`;
    return [
      html('div', { class: 'summary hint' },
        html('p', {}, size),
        html('p', { class: 'advice' }, ADVICE),
        html('p', { class: 'key' },
          html('span', { class: 'sound' }, 'sound'), html('span', {}, 'modulation')),
        ...voices > 0 ? [remove] : []),
      refusal,
    ];
  }
}
