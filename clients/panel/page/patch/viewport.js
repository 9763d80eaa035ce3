import { Signal } from '../link/signal.js';
import { clamp } from '../model/span.js';
import { find } from '../widgets/dom.js';
import { BOX_WIDTH } from './layout.js';

/** @typedef {import('./layout.js').Point} Point */
/** @typedef {{left: number, top: number, right: number, bottom: number}} Bounds */

const SMALLEST_SCALE = 0.02;
const LARGEST_SCALE = 2;
const LARGEST_FIT = 1.15;
/** Below this, ports are too small to read or to hit. */
const READABLE_SCALE = 0.5;
const READING_SCALE = 0.9;
const MARGIN = 20;
const REST_MS = 200;

/**
 * How far something must move to lie well inside the frame, or 0 if it is inside at all.
 * @type {(start: number, size: number, room: number) => number}
 */
function shiftInto(start, size, room) {
  if (start >= 0 && start + size <= room) return 0;
  const margin = clamp((room - size) / 2, 0, BOX_WIDTH / 2);
  return Math.max(margin, Math.min(start, room - size - margin)) - start;
}

/** The part of the graph that is in view. Points on the screen count from the frame's corner. */
export class Viewport {
  frame = find('graph', HTMLElement);
  scale = 1;
  /** Whether it shows everything, and should go on doing so when that changes. */
  isFitted = true;
  /** It has moved, and is still again. */
  rested = new Signal();

  #world = find('world', HTMLElement);
  #x = 0;
  #y = 0;
  #resting = 0;
  #size = { width: 0, height: 0 };

  constructor() {
    new ResizeObserver(([{ contentRect }]) => {
      this.#size = contentRect;
      this.rested.emit();
    }).observe(this.frame);
  }

  get isReadable() {
    return this.scale >= READABLE_SCALE;
  }

  /** @param {import('./node_box.js').NodeBox} box */
  canRead(box) {
    const { x, y } = this.toScreen(box);
    return this.isReadable && x < this.#size.width && y < this.#size.height
      && x > -BOX_WIDTH * this.scale && y > -box.height * this.scale;
  }

  /** @param {{clientX: number, clientY: number}} event */
  pointOf({ clientX, clientY }) {
    const { left, top } = this.frame.getBoundingClientRect();
    return { x: clientX - left, y: clientY - top };
  }

  /** @param {Point} point in the graph */
  toScreen({ x, y }) {
    return { x: this.#x + x * this.scale, y: this.#y + y * this.scale };
  }

  /** @param {Point} point on the screen */
  toGraph({ x, y }) {
    return { x: (x - this.#x) / this.scale, y: (y - this.#y) / this.scale };
  }

  /** @type {(right: number, down: number) => void} */
  pan(right, down) {
    this.#set(this.#x + right, this.#y + down, this.scale);
  }

  /**
   * @param {number} factor
   * @param {Point} [around] on the screen; the middle if not given
   */
  zoom(factor, around = { x: this.frame.clientWidth / 2, y: this.frame.clientHeight / 2 }) {
    const scale = clamp(this.scale * factor, SMALLEST_SCALE, LARGEST_SCALE);
    const growth = scale / this.scale;
    this.#set(
      around.x + (this.#x - around.x) * growth, around.y + (this.#y - around.y) * growth, scale);
  }

  /**
   * @param {Bounds} bounds
   * @param {number} [leastScale] It does nothing if the graph would be smaller than this.
   */
  fit({ left, top, right, bottom }, leastScale = 0) {
    const { clientWidth: width, clientHeight: height } = this.frame;
    if (width === 0 || !(top < bottom)) return;
    const scale = clamp(
      Math.min((width - 2 * MARGIN) / (right - left), (height - 2 * MARGIN) / (bottom - top)),
      SMALLEST_SCALE, LARGEST_FIT);
    if (scale < leastScale) return;
    this.#centre({ x: (left + right) / 2, y: (top + bottom) / 2 }, scale);
    this.isFitted = true;
  }

  /**
   * Brings a box into view at a size that can be read, unless it is so already.
   * @param {import('./node_box.js').NodeBox} box
   */
  reveal(box) {
    const { x, y } = this.toScreen(box);
    const right = shiftInto(x, BOX_WIDTH * this.scale, this.frame.clientWidth);
    const down = shiftInto(y, box.height * this.scale, this.frame.clientHeight);
    if (!this.isReadable) {
      this.#centre({ x: box.x + BOX_WIDTH / 2, y: box.y + box.height / 2 }, READING_SCALE);
    } else if (right !== 0 || down !== 0) {
      this.pan(right, down);
    }
  }

  /** @type {(point: Point, scale: number) => void} */
  #centre({ x, y }, scale) {
    const { clientWidth, clientHeight } = this.frame;
    this.#set(clientWidth / 2 - x * scale, clientHeight / 2 - y * scale, scale);
  }

  /** @type {(x: number, y: number, scale: number) => void} */
  #set(x, y, scale) {
    [this.#x, this.#y, this.scale] = [x, y, scale];
    this.isFitted = false;
    this.#world.style.transform = `translate(${x}px, ${y}px) scale(${scale})`;
    // While it moves, the browser only shifts a picture of it. It is drawn sharp once it rests.
    this.#world.classList.add('moving');
    window.clearTimeout(this.#resting);
    this.#resting = window.setTimeout(() => {
      this.#world.classList.remove('moving');
      this.#world.classList.toggle('far', !this.isReadable);
      this.rested.emit();
    }, REST_MS);
  }
}
