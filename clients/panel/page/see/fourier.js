/** Blackman and Harris's four terms, whose side lobes are 92 dB down. */
const WINDOW_TERMS = [0.35875, -0.48829, 0.14128, -0.01168];

/** The spectrum of blocks of one size, by a radix-2 fast Fourier transform. */
export class Fourier {
  #window;
  #cosines;
  #sines;

  /** @param {number} size a power of two */
  constructor(size) {
    this.size = size;
    const angle = 2 * Math.PI / size;
    this.#window = Float64Array.from({ length: size },
      (_, n) => WINDOW_TERMS.reduce((sum, term, k) => sum + term * Math.cos(k * n * angle), 0));
    this.#cosines = Float64Array.from({ length: size / 2 }, (_, n) => Math.cos(n * angle));
    this.#sines = Float64Array.from({ length: size / 2 }, (_, n) => -Math.sin(n * angle));
  }

  /**
   * The level in each bin up to half the rate, in dB against a sine of amplitude 1.
   * @param {Float32Array} samples
   */
  levels(samples) {
    const { size } = this;
    const re = new Float64Array(size);
    const im = new Float64Array(size);
    for (let n = 0, reversed = 0; n < size; n++) {
      re[reversed] = samples[n] * this.#window[n];
      let bit = size >> 1;
      for (; reversed & bit; bit >>= 1) reversed ^= bit;
      reversed |= bit;
    }
    for (let half = 1; half < size; half *= 2) {
      const stride = size / (2 * half);
      for (let start = 0; start < size; start += 2 * half) {
        for (let k = 0; k < half; k++) {
          const a = start + k;
          const b = a + half;
          const x = re[b] * this.#cosines[k * stride] - im[b] * this.#sines[k * stride];
          const y = re[b] * this.#sines[k * stride] + im[b] * this.#cosines[k * stride];
          re[b] = re[a] - x;
          im[b] = im[a] - y;
          re[a] += x;
          im[a] += y;
        }
      }
    }
    const scale = (2 / (size * WINDOW_TERMS[0])) ** 2;
    return new Float32Array(size / 2)
      .map((_, bin) => 10 * Math.log10(scale * (re[bin] ** 2 + im[bin] ** 2) + 1e-20));
  }
}
