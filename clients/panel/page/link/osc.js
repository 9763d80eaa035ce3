// OSC 1.0 packets, as far as the page needs: it sends messages and bundles, and reads messages.

/** @typedef {string | number} Argument */
/** @typedef {[string, ...Argument[]]} Message An address and its arguments. */

export const LARGEST_PACKET = 65507;

const encoder = new TextEncoder();
const decoder = new TextDecoder();
const BUNDLE_FOR_NOW = [...encoder.encode('#bundle\0'), 0, 0, 0, 0, 0, 0, 0, 1];

/** @param {Uint8Array[]} parts */
function join(parts) {
  const whole = new Uint8Array(parts.reduce((size, part) => size + part.length, 0));
  let at = 0;
  for (const part of parts) {
    whole.set(part, at);
    at += part.length;
  }
  return whole;
}

/** @param {string} text */
function encodeText(text) {
  const bytes = encoder.encode(text.replaceAll('\0', '\ufffd')); // a zero would end it early
  return join([bytes, new Uint8Array(4 - (bytes.length % 4))]);
}

/** @param {Argument} argument */
function typeOf(argument) {
  if (typeof argument === 'string') return 's';
  return (argument | 0) === argument ? 'i' : 'd';
}

/** @param {Argument} argument */
function encodeArgument(argument) {
  if (typeof argument === 'string') return encodeText(argument);
  const isWhole = typeOf(argument) === 'i';
  const view = new DataView(new ArrayBuffer(isWhole ? 4 : 8));
  if (isWhole) view.setInt32(0, argument);
  else view.setFloat64(0, argument);
  return new Uint8Array(view.buffer);
}

/** @param {Message} message */
export function encode([address, ...args]) {
  const types = `,${args.map(typeOf).join('')}`;
  return join([encodeText(address), encodeText(types), ...args.map(encodeArgument)]);
}

/**
 * Packs encoded messages into as few bundles as will hold them. Those of one land on one frame.
 * @param {Uint8Array[]} messages
 */
export function bundle(messages) {
  if (messages.length === 1) return messages;
  /** @type {Uint8Array[][]} */
  const bundles = [];
  let size = Infinity;
  for (const message of messages) {
    if (size + 4 + message.length > LARGEST_PACKET) {
      bundles.push([Uint8Array.from(BUNDLE_FOR_NOW)]);
      size = BUNDLE_FOR_NOW.length;
    }
    bundles[bundles.length - 1].push(encodeArgument(message.length), message);
    size += 4 + message.length;
  }
  return bundles.map(join);
}

/**
 * The number that was meant by a float: 0.9, and not 0.89999998. Undo sends it back to the server.
 * @param {number} float
 */
function shortestDecimal(float) {
  for (let digits = 1; digits < 9; digits++) {
    const decimal = Number(float.toPrecision(digits));
    if (Math.fround(decimal) === float) return decimal;
  }
  return float;
}

/**
 * @param {ArrayBuffer} packet
 * @returns {{address: string, args: Argument[]}}
 */
export function decode(packet) {
  const bytes = new Uint8Array(packet);
  const view = new DataView(packet);
  let at = 0;
  const take = (/** @type {number} */ size) => (at += size) - size;
  const takeText = () => {
    const end = bytes.indexOf(0, at);
    return decoder.decode(bytes.subarray(take(((end - at) & ~3) + 4), end));
  };

  const address = takeText();
  const tidy = address.startsWith('/tap.') ? Number : shortestDecimal; // taps are only drawn
  const args = [...takeText().slice(1)].map((type) => {
    if (type === 'f') return tidy(view.getFloat32(take(4)));
    if (type === 'd') return view.getFloat64(take(8));
    if (type === 'i') return view.getInt32(take(4));
    if (type === 'h') return Number(view.getBigInt64(take(8)));
    if (type === 's') return takeText();
    throw new Error(`${address} has an argument of the unknown type ${type}`);
  });
  return { address, args };
}

/**
 * Cuts a list such as NAME VALUE NAME VALUE into its rows.
 * @template T
 * @param {T[]} list
 * @param {number} width
 */
export function rowsOf(list, width) {
  const count = Math.floor(list.length / width);
  return Array.from({ length: count }, (_, row) => list.slice(row * width, (row + 1) * width));
}
