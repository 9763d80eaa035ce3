import { formatDecibels, formatHertz } from '../widgets/numbers.js';
import { Screen } from './screen.js';

/** A gain must stand this far above both ends of the curve to count as a peak. */
const LEAST_PEAK_DB = 0.05;

/** @type {(points: number[][], highest: number) => string} */
function describe(points, highest) {
  const [hertz = 0] = points.find(([, gain]) => gain === highest) ?? [];
  const ends = Math.max(points[0][1], points[points.length - 1][1]);
  const level = formatDecibels(highest);
  return highest > ends + LEAST_PEAK_DB ? `peak ${formatHertz(hertz)}, ${level}` : `up to ${level}`;
}

/** A filter's gain against frequency. */
export class Response {
  #screen = new Screen('response', () => this.#paint());
  /** @type {number[][]} */
  #points = [];
  #highestGain = 0;

  /** @param {number[][]} points Hz and dB, up to half the rate */
  show(points) {
    this.#points = points;
    this.#highestGain = Math.max(...points.map(([, gain]) => gain));
    this.#screen.read(points.length > 0 ? describe(points, this.#highestGain) : '');
    this.#screen.refresh();
  }

  #paint() {
    const screen = this.#screen;
    const { xOf, yOf } = screen.ruleForLevels({
      highest: this.#points.at(-1)?.[0] ?? 24000,
      top: this.#highestGain > 36 ? 66 : 40, bottom: -60, step: 24,
    });
    const path = new Path2D();
    for (const [hertz, gain] of this.#points) path.lineTo(xOf(hertz), yOf(gain));
    if (this.#points.length > 0) screen.shade(path, screen.colours.modulation);
  }
}
