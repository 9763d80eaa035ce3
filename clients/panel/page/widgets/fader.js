import { turn } from '../model/edits.js';
import { clamp, positionOf, valueAt } from '../model/span.js';
import { html, refusalLine, setText } from './dom.js';
import { NumberField } from './number_field.js';
import { formatNumber } from './numbers.js';

/** After a move, news of its earlier steps may be on the way, and would pull the fader back. */
const SETTLE_MS = 300;
const KEY_STEPS = new Map([
  ['ArrowUp', 0.01], ['ArrowRight', 0.01], ['ArrowDown', -0.01], ['ArrowLeft', -0.01],
  ['PageUp', 0.1], ['PageDown', -0.1], ['End', Infinity], ['Home', -Infinity],
]);

/**
 * Moves a parameter and follows it. It is the browser's own slider, which screen readers know, with
 * a field for the value. Knob and Slider give it a look, and move it by the pointer.
 */
export class Fader {
  refusal = refusalLine();
  position = 0;

  #synth;
  #value = NaN;
  /** @type {number | undefined} The value at which the hand took it. */
  #grabbedAt;
  #settling = 0;

  /**
   * @param {import('../model/synth.js').Synth} synth
   * @param {import('../model/parameter.js').Parameter} parameter
   */
  constructor(synth, parameter) {
    this.#synth = synth;
    this.parameter = parameter;
    const { name, measure, key, span } = parameter;
    this.element = html('div', { 'data-parameter': key });
    this.range = html('input', { type: 'range', min: 0, max: 1, step: 'any', 'aria-label': name });
    this.field = new NumberField(
      `${name}, as a number`, measure,
      (value) => this.#enter(value), (reason) => setText(this.refusal, reason));
    this.field.rest = this.range;
    // A phone's pad of digits may have no minus sign.
    if (Math.min(span.low, span.high) >= 0) this.field.element.inputMode = 'decimal';

    this.range.addEventListener('input', () => {
      this.moveTo(this.range.valueAsNumber);
      this.letGo();
    });
    this.range.addEventListener('keydown', (event) => {
      const step = KEY_STEPS.get(event.key);
      if (step === undefined || event.altKey || event.metaKey) return;
      event.preventDefault();
      this.moveTo(this.position + (event.shiftKey ? step / 10 : step));
      this.letGo();
    });
  }

  /** Where 0 lies, from which the lit part of the travel starts. */
  get origin() {
    const { span } = this.parameter;
    return span.low * span.high < 0 ? positionOf(span, 0) : 0;
  }

  /** Shows the parameter's value, unless a hand is on it. */
  follow() {
    const value = this.parameter.read();
    if (this.#grabbedAt !== undefined || this.#settling || value === this.#value) return;
    this.#show(value, positionOf(this.parameter.span, value));
  }

  /** @param {number} position */
  moveTo(position) {
    // A value outside the span stays until the fader is moved inward.
    if (!this.#synth.link.isOnline || clamp(position, 0, 1) === this.position) return;
    const value = valueAt(this.parameter.span, position);
    if (value !== this.#value) this.#synth.link.send(this.parameter.write(value));
    this.#grabbedAt ??= this.#value;
    this.#show(value, clamp(position, 0, 1));
    setText(this.refusal, '');
  }

  letGo() {
    const from = this.#grabbedAt;
    if (from === undefined) return;
    this.#grabbedAt = undefined;
    if (from !== this.#value) this.#synth.editor.recordTurn(this.parameter, from, this.#value);
    window.clearTimeout(this.#settling);
    this.#settling = window.setTimeout(() => {
      this.#settling = 0;
      this.follow();
    }, SETTLE_MS);
  }

  async goHome() {
    setText(this.refusal, await this.#enter(this.parameter.home));
  }

  /** Shows `position` in a look of its own. */
  draw() {}

  /** @param {number} value */
  #enter(value) {
    const { parameter } = this;
    return this.#synth.editor.apply(`set ${parameter.name}`, turn(parameter, this.#value, value));
  }

  /**
   * @param {number} value
   * @param {number} position
   */
  #show(value, position) {
    this.#value = value;
    this.position = position;
    this.range.valueAsNumber = position;
    const text = `${formatNumber(value)} ${this.parameter.measure}`;
    this.range.setAttribute('aria-valuetext', text.trim());
    this.field.show(value);
    this.draw();
  }
}
