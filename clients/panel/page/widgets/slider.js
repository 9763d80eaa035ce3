import { html } from './dom.js';
import { followDrags } from './drag.js';
import { Fader } from './fader.js';

/** In pixels, as in faders.css. */
const THUMB = 14;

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
    const rail = html('div', { class: 'rail' }, this.range);
    this.element.className = 'slider';
    this.element.append(name, rail, this.field.element, action, this.refusal);
    this.#listen(rail);
    this.follow();
  }

  draw() {
    this.range.style.setProperty('--from', `${100 * Math.min(this.origin, this.position)}%`);
    this.range.style.setProperty('--to', `${100 * Math.max(this.origin, this.position)}%`);
  }

  /**
   * A click beside the thumb brings it there. A finger moves it only by sliding sideways, since it
   * may have come to scroll.
   * @param {HTMLElement} rail
   */
  #listen(rail) {
    let [position, travel, isSliding] = [0, 1, false];
    followDrags(rail, {
      start: ({ clientX, pointerType }) => {
        const { left, width } = rail.getBoundingClientRect();
        travel = width - THUMB;
        const pressed = (clientX - left - THUMB / 2) / travel;
        isSliding = pointerType === 'mouse';
        const isBeside = Math.abs(pressed - this.position) * travel > THUMB / 2;
        position = isSliding && isBeside ? pressed : this.position;
        this.moveTo(position);
        this.range.focus({ preventScroll: true });
      },
      move: (right) => {
        position += right / travel;
        isSliding ||= Math.abs(position - this.position) * travel > THUMB;
        if (isSliding) this.moveTo(position);
      },
      end: () => this.letGo(),
    });
    rail.addEventListener('dblclick', () => this.goHome());
  }
}
