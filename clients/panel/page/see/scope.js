import { formatNumber } from '../widgets/numbers.js';
import { Screen } from './screen.js';

/** A trigger is looked for this far back, which holds a cycle of the lowest note. */
const SEARCH_SECONDS = 0.05;
/** Longer times roll by without one. */
const LONGEST_TRIGGERED = 0.1;
const MATCHED_POINTS = 96;
const SILENCE = 1e-5;
const SMALLEST_REACH = 0.002;
/** The share of the remembered peak that is left after a picture, so that the scale keeps still. */
const PEAK_MEMORY = 0.97;

/** @param {Float32Array} samples */
function extremes(samples) {
  let [low, high] = [Infinity, -Infinity];
  for (const sample of samples) {
    if (sample < low) low = sample;
    if (sample > high) high = sample;
  }
  return { low, high };
}

/** @param {number} value The next round number. */
function roundUp(value) {
  const decade = 10 ** Math.floor(Math.log10(value));
  return decade * ([1, 1.5, 2, 3, 5, 7].find((step) => step * decade >= value) ?? 10);
}

/** The wave against time. It scales itself, and holds a steady tone still. */
export class Scope {
  #screen = new Screen('scope', () => this.#paint());
  #trace = new Float32Array(2);
  #peak = 0;

  forget() {
    this.#peak = 0;
  }

  /**
   * @param {import('./recording.js').Recording} recording
   * @param {number} seconds
   * @param {number} rate
   */
  show(recording, seconds, rate) {
    const length = Math.round(seconds * rate);
    const search = seconds > LONGEST_TRIGGERED ? 0 : Math.round(SEARCH_SECONDS * rate);
    const samples = recording.latest(length + search);
    const { low, high } = extremes(samples);
    const start = this.#trigger(samples, search, (low + high) / 2);
    this.#trace = samples.subarray(start, start + length);
    const peak = Math.max(high, -low);
    this.#peak = Math.max(peak, this.#peak * PEAK_MEMORY);
    this.#screen.read(peak < SILENCE ? 'silent' : `${formatNumber(low)} to ${formatNumber(high)}`);
    this.#screen.refresh();
  }

  /**
   * A rich wave rises through its middle several times a cycle. Of those places, this takes the one
   * from which it looks most like the last picture.
   * @type {(samples: Float32Array, search: number, middle: number) => number}
   */
  #trigger(samples, search, middle) {
    const length = Math.min(samples.length - search, this.#trace.length);
    const stride = Math.ceil(length / MATCHED_POINTS);
    let [best, least] = [search, Infinity];
    for (let start = search; start > 0; start--) {
      if (samples[start - 1] >= middle || samples[start] < middle) continue;
      let difference = 0;
      for (let n = 0; n < length; n += stride) {
        difference += (samples[start + n] - this.#trace[n]) ** 2;
      }
      if (difference < least) [best, least] = [start, difference];
    }
    return best;
  }

  #paint() {
    const screen = this.#screen;
    const { width, height } = screen;
    const reach = this.#peak < SILENCE ? 1 : roundUp(Math.max(this.#peak * 0.95, SMALLEST_REACH));
    const yOf = (/** @type {number} */ value) => height * (0.5 - 0.38 * value / reach);
    for (let tenth = 1; tenth < 10; tenth++) screen.down(width * tenth / 10);
    for (const value of [reach, 0, -reach]) {
      screen.across(yOf(value), formatNumber(value), value === 0);
    }

    const trace = this.#trace;
    const path = new Path2D();
    const perPixel = (trace.length - 1) / width;
    if (perPixel <= 4) {
      for (const [n, value] of trace.entries()) path.lineTo(n / perPixel, yOf(value));
      screen.stroke(path, screen.colours.sound);
      return;
    }
    // Each column of pixels spans its samples, and reaches to the next so as to leave no gaps.
    screen.pen.fillStyle = screen.colours.sound;
    for (let x = 0; x < width; x++) {
      const { low, high } = extremes(trace.subarray(x * perPixel, (x + 1) * perPixel + 1));
      screen.pen.fillRect(x, yOf(high) - 0.75, 1, yOf(low) - yOf(high) + 1.5);
    }
  }
}
