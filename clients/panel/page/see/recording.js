/** Enough for the scope's longest time at 192 kHz, with room to look for a trigger. */
const CAPACITY = 2 ** 19;

/** The latest samples of a tap. */
export class Recording {
  #ring = new Float32Array(CAPACITY);
  #written = 0;
  #nextFrame = NaN;
  /** How many of the latest samples followed each other with no gap. */
  unbroken = 0;

  clear() {
    this.#ring.fill(0);
    this.#nextFrame = NaN;
    this.unbroken = 0;
  }

  /**
   * @param {number} frame the number of the first sample
   * @param {number[]} samples
   */
  add(frame, samples) {
    for (const sample of samples) {
      this.#ring[this.#written++ % CAPACITY] = Number.isFinite(sample) ? sample : 0;
    }
    this.unbroken = (frame === this.#nextFrame ? this.unbroken : 0) + samples.length;
    this.#nextFrame = frame + samples.length;
  }

  /** @param {number} count */
  latest(count) {
    const samples = new Float32Array(Math.min(count, CAPACITY));
    const start = (this.#written + CAPACITY - samples.length) % CAPACITY;
    const first = this.#ring.subarray(start, start + samples.length);
    samples.set(first);
    samples.set(this.#ring.subarray(0, samples.length - first.length), first.length);
    return samples;
  }
}
