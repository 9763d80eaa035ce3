import { clamp } from '../model/span.js';
import { html, setAttributes, setText } from './dom.js';
import { decibels } from './numbers.js';

const FLOOR_DB = -60;
/** The output is turned down so as not to pass 1, so a peak this high has been limited. */
const FULL_SCALE = 0.99;

/** A bar with a name and a reading. */
export class Meter {
  #fill = html('i');
  #bar;
  #reading = html('span', { class: 'reading', 'aria-hidden': 'true' });

  /**
   * @param {string} label
   * @param {string} caption
   */
  constructor(label, caption) {
    this.#bar = html('div', {
      class: 'bar', role: 'meter', 'aria-label': label, 'aria-valuemin': 0, 'aria-valuemax': 100,
    }, this.#fill);
    this.element = html('div', { class: 'meter' },
      html('span', { class: 'name', 'aria-hidden': 'true' }, caption), this.#bar, this.#reading);
  }

  /**
   * @param {number} share of the bar
   * @param {string} reading
   * @param {boolean} isTooHigh
   */
  show(share, reading, isTooHigh) {
    const percent = Math.round(100 * clamp(share, 0, 1));
    this.#fill.style.transform = `scaleX(${percent / 100})`;
    this.#bar.classList.toggle('high', isTooHigh);
    setAttributes(this.#bar, { 'aria-valuenow': percent, 'aria-valuetext': reading });
    setText(this.#reading, reading);
  }

  /** @param {number} peak from 0 to 1 */
  showPeak(peak) {
    const level = decibels(peak);
    const reading = level < FLOOR_DB ? 'silent' : `${Math.round(level)} dB`;
    this.show(1 - level / FLOOR_DB, reading, peak >= FULL_SCALE);
  }
}
