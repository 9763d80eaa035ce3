import { html, svg } from './dom.js';
import { Fader } from './fader.js';

/** The pixels of a drag from one end to the other. */
const TRAVEL = 200;
const SWEEP_DEGREES = 270;
const ARC = 'M 19.6 80.4 A 43 43 0 1 1 80.4 80.4';
/** A fast mouse reports a thousand times a second, which is more than an ear needs. */
const SHORTEST_STEP_MS = 4;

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
    this.#listen(dial);
    this.follow();
  }

  draw() {
    const start = Math.min(this.origin, this.position);
    const length = Math.abs(this.position - this.origin);
    this.#lit.setAttribute('stroke-dasharray', `0 ${start} ${length} 2`);
    const degrees = (this.position - 0.5) * SWEEP_DEGREES;
    this.#pointer.setAttribute('transform', `rotate(${degrees} 50 50)`);
  }

  /** @param {HTMLElement} dial */
  #listen(dial) {
    /** @type {PointerEvent | undefined} */
    let last;
    dial.addEventListener('pointerdown', (event) => {
      if (last || event.button !== 0) return;
      last = event;
      dial.setPointerCapture(event.pointerId);
      event.preventDefault();
      this.range.focus({ preventScroll: true });
    });
    const drag = (/** @type {Event} */ event) => {
      if (!(event instanceof PointerEvent) || event.pointerId !== last?.pointerId) return;
      const leastMs = event.type === 'pointermove' ? 0 : SHORTEST_STEP_MS;
      if (event.timeStamp - last.timeStamp < leastMs) return;
      const pixels = event.clientX - last.clientX - (event.clientY - last.clientY);
      last = event;
      if (pixels !== 0) this.moveTo(this.position + pixels / TRAVEL / (event.shiftKey ? 10 : 1));
    };
    // pointermove waits for the screen's next frame. Where there are raw updates, they do not.
    dial.addEventListener('pointerrawupdate', drag);
    dial.addEventListener('pointermove', drag);
    for (const end of /** @type {const} */ (['pointerup', 'pointercancel', 'lostpointercapture'])) {
      dial.addEventListener(end, (event) => {
        if (event.pointerId !== last?.pointerId) return;
        last = undefined;
        this.letGo();
      });
    }
    dial.addEventListener('dblclick', () => this.goHome());
  }
}
