// Numbers as a musician reads and types them.

const KEY_NAMES = ['C', 'C♯', 'D', 'D♯', 'E', 'F', 'F♯', 'G', 'G♯', 'A', 'A♯', 'B'];

/** @param {number} value */
export function formatNumber(value) {
  const size = Math.abs(value);
  if (size >= 1000) return value.toFixed(0);
  return String(Number(value.toPrecision(size >= 100 ? 4 : 3)));
}

/** @param {number} hertz */
export function formatHertz(hertz) {
  return hertz < 1000 ? `${formatNumber(hertz)} Hz` : `${formatNumber(hertz / 1000)} kHz`;
}

/** @param {number} level */
export function formatDecibels(level) {
  return `${(Math.round(10 * level) / 10).toFixed(1)} dB`;
}

/** @param {number} amplitude */
export function decibels(amplitude) {
  return 20 * Math.log10(Math.max(amplitude, 1e-10));
}

/** @param {number} key a MIDI note number */
export function keyName(key) {
  return `${KEY_NAMES[((key % 12) + 12) % 12]}${Math.floor(key / 12) - 1}`;
}

/**
 * Reads "0.5", "0,5", "2k", "2 kHz" or "20 ms". "1,000" could mean two things, so it is none.
 * @param {string} text
 * @param {string} [measure] may follow the number
 * @returns {number | undefined}
 */
export function parseNumber(text, measure = '') {
  const plain = text.trim().toLowerCase().replace('−', '-');
  if (/^[-+]?[1-9]\d{0,2},\d{3}(?!\d)/.test(plain)) return undefined;
  const match = /^([-+]?(?:\d+[.,]?\d*|[.,]\d+)(?:e[-+]?\d+)?)\s*([a-z]*)$/.exec(plain);
  if (!match) return undefined;
  const own = measure.toLowerCase();
  const scales = new Map([[`m${own}`, 0.001], ['k', 1000], [`k${own}`, 1000], ['', 1], [own, 1]]);
  const value = Number(match[1].replace(',', '.')) * (scales.get(match[2]) ?? NaN);
  return Number.isFinite(value) ? value : undefined;
}

/** @param {string} text */
export function notANumber(text) {
  return `“${text}” is not a number. Write one such as 0.5, 1000 or 2k.`;
}
