// How the travel of a knob, from 0 to 1, maps to its values.

/** @typedef {{low: number, high: number, curve: 'lin' | 'exp' | 'cubic'}} Span */

/**
 * @param {number} value
 * @param {number} low
 * @param {number} high
 */
export function clamp(value, low, high) {
  return Math.min(Math.max(value, low), high);
}

/**
 * The value at a position, without more digits than a hand can choose.
 * @param {Span} span
 * @param {number} position
 */
export function valueAt({ low, high, curve }, position) {
  if (position <= 0 || low === high) return low;
  if (position >= 1) return high;
  if (curve === 'exp') return Number((low * (high / low) ** position).toPrecision(4));
  if (curve === 'cubic') {
    const root = Math.cbrt(low) + (Math.cbrt(high) - Math.cbrt(low)) * position;
    return Math.abs(root) < 1e-3 ? 0 : Number((root ** 3).toPrecision(3));
  }
  const decimals = clamp(3 - Math.floor(Math.log10(Math.abs(high - low))), 0, 20);
  return Number((low + (high - low) * position).toFixed(decimals));
}

/**
 * From 0 to 1, even for a value outside the span.
 * @param {Span} span
 * @param {number} value
 */
export function positionOf({ low, high, curve }, value) {
  if (low === high) return 0;
  const held = clamp(value, Math.min(low, high), Math.max(low, high));
  if (curve === 'exp') return Math.log(held / low) / Math.log(high / low);
  const warp = curve === 'cubic' ? Math.cbrt : Number;
  return (warp(held) - warp(low)) / (warp(high) - warp(low));
}
