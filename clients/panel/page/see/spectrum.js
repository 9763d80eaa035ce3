import { formatDecibels, formatHertz, keyName } from '../widgets/numbers.js';
import { Fourier } from './fourier.js';
import { LOWEST_HERTZ, Screen } from './screen.js';

/** About this much sound goes into a picture, which parts the harmonics of a bass note. */
const SECONDS = 0.17;
const BOTTOM_DB = -110;

/** Level against frequency. */
export class Spectrum {
  #screen = new Screen('spectrum', () => this.#paint());
  #fourier = new Fourier(2);
  #levels = new Float32Array(0);
  #rate = 48000;
  #loudest = 0;

  /**
   * @param {import('./recording.js').Recording} recording
   * @param {number} rate
   */
  show(recording, rate) {
    const size = 2 ** Math.round(Math.log2(SECONDS * rate));
    if (size !== this.#fourier.size) this.#fourier = new Fourier(size);
    // A gap would show as a click that nobody heard.
    if (recording.unbroken > 0 && recording.unbroken < size) return;
    this.#rate = rate;
    this.#levels = this.#fourier.levels(recording.latest(size));
    this.#readStrongest();
    this.#screen.refresh();
  }

  /** A parabola through the top of the highest peak finds it between the bins. */
  #readStrongest() {
    const levels = this.#levels;
    let bin = 0;
    let highest = BOTTOM_DB;
    for (let n = 2; n < levels.length - 1; n++) {
      const isPeak = levels[n] > levels[n - 1] && levels[n] >= levels[n + 1];
      if (isPeak && levels[n] > highest) [bin, highest] = [n, levels[n]];
    }
    this.#loudest = highest;
    if (bin === 0) {
      this.#screen.read('no tone');
      return;
    }
    const [below, above] = [levels[bin - 1], levels[bin + 1]];
    const shift = (below - above) / (2 * (below - 2 * highest + above));
    const hertz = (bin + shift) * this.#rate / this.#fourier.size;
    const level = formatDecibels(highest - (below - above) * shift / 4);
    const key = keyName(Math.round(69 + 12 * Math.log2(hertz / 440)));
    this.#screen.read(`peak ${formatHertz(hertz)} (${key}), ${level}`);
  }

  #paint() {
    const screen = this.#screen;
    // A node's own signal may be far above full scale.
    const lift = 30 * Math.max(0, Math.ceil((this.#loudest - 15) / 30));
    const { xOf, yOf } = screen.ruleForLevels({
      highest: this.#rate / 2, top: 20 + lift, bottom: BOTTOM_DB + lift, step: 30,
    });
    const binHertz = this.#rate / this.#fourier.size;
    const path = new Path2D();
    let [column, highest] = [-Infinity, -Infinity];
    const first = Math.max(1, Math.floor(LOWEST_HERTZ / binHertz));
    // Where many bins share a pixel, the highest stands for them.
    for (let bin = first; bin < this.#levels.length; bin++) {
      const x = xOf(bin * binHertz);
      highest = Math.max(highest, this.#levels[bin]);
      if (x < column + 1) continue;
      path.lineTo(x, yOf(highest));
      [column, highest] = [x, -Infinity];
    }
    screen.shade(path, screen.colours.sound);
  }
}
