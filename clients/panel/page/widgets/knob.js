import { html, svg } from './dom.js';
import { followDrags } from './drag.js';
import { Fader } from './fader.js';

/** The pixels of a drag from one end to the other. */
const TRAVEL = 200;
const SWEEP_DEGREES = 270;
const ARC = 'M 19.6 80.4 A 43 43 0 1 1 80.4 80.4';

/** A fader that looks like a knob. It is dragged up or to the right, and by a finger of its own. */
export class Knob extends Fader {
  #lit = svg('path', { class: 'lit', d: ARC, pathLength: 1 });
  #pointer = svg('line', { class: 'pointer', x1: 50, y1: 23, x2: 50, y2: 36 });

  /**
   * @param {import('../model/synth.js').Synth} synth
   * @param {import('../model/parameter.js').Parameter} parameter
   */
  constructor(synth, parameter) {
    super(synth, parameter);
    const dial = html('div', { class: 'dial' }, this.range, svg(
      'svg', { viewBox: '0 0 100 100', 'aria-hidden': 'true' },
      svg('path', { class: 'track', d: ARC }), this.#lit,
      svg('circle', { class: 'cap', cx: 50, cy: 50, r: 32 }), this.#pointer,
      svg('text', { x: 50, y: 96 }, parameter.measure)));
    const name = html('span', { class: 'name', 'aria-hidden': 'true' }, parameter.name);
    this.element.className = 'knob';
    this.element.append(name, dial, this.field.element, this.refusal);
    followDrags(dial, {
      start: () => this.range.focus({ preventScroll: true }),
      move: (right, up) => this.moveTo(this.position + (right + up) / TRAVEL),
      end: () => this.letGo(),
    });
    dial.addEventListener('dblclick', () => this.goHome());
    this.follow();
  }

  draw() {
    const start = Math.min(this.origin, this.position);
    const length = Math.abs(this.position - this.origin);
    this.#lit.setAttribute('stroke-dasharray', `0 ${start} ${length} 2`);
    const degrees = (this.position - 0.5) * SWEEP_DEGREES;
    this.#pointer.setAttribute('transform', `rotate(${degrees} 50 50)`);
  }
}
