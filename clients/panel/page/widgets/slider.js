import { html } from './dom.js';
import { Fader } from './fader.js';

/** A fader in one line: its name, a slider and its value. */
export class Slider extends Fader {
  /**
   * @param {import('../model/synth.js').Synth} synth
   * @param {import('../model/parameter.js').Parameter} parameter
   * @param {string} caption
   * @param {HTMLElement} action a button for the end of the line
   */
  constructor(synth, parameter, caption, action) {
    super(synth, parameter);
    const name = html('span', { class: 'name', title: caption, 'aria-hidden': 'true' }, caption);
    this.element.className = 'slider';
    this.element.append(name, this.range, this.field.element, action, this.refusal);
    this.follow();
  }

  draw() {
    this.range.style.setProperty('--from', `${100 * Math.min(this.origin, this.position)}%`);
    this.range.style.setProperty('--to', `${100 * Math.max(this.origin, this.position)}%`);
  }
}
