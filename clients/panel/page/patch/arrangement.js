import { recall, remember } from '../model/storage.js';
import { BOX_GAP } from './heights.js';
import { BOX_WIDTH } from './layout.js';

/** @typedef {import('./layout.js').Point} Point */
/** @typedef {import('./node_box.js').NodeBox} NodeBox */

/**
 * Where the user has put an instrument's nodes. The browser keeps it, since the server has no
 * notion of places. Until a node is moved there is none, and each edit lays the graph out anew.
 */
export class Arrangement {
  #name;
  /** @type {Map<string, Point>} */
  #places = new Map();

  /** @param {string} instrument */
  constructor(instrument) {
    this.#name = `places ${instrument}`;
    for (const [path, place] of Object.entries(recall(this.#name) ?? {})) {
      if (Number.isFinite(place?.x) && Number.isFinite(place?.y)) this.#places.set(path, place);
    }
  }

  get isByHand() {
    return this.#places.size > 0;
  }

  /** @param {NodeBox[]} boxes none gives the choice back to the layout */
  keep(boxes) {
    this.#places = new Map(boxes.map(({ node, x, y }) => [node.path, { x, y }]));
    remember(this.#name, this.isByHand ? Object.fromEntries(this.#places) : null);
  }

  /**
   * Puts each box in its own place. One with none goes where the layout would have it, or below.
   * @param {NodeBox[]} boxes
   * @param {Map<string, Point>} laidOut
   */
  place(boxes, laidOut) {
    const placed = boxes.filter(({ node }) => this.#places.has(node.path));
    // Mostly strangers: this is another instrument of the same name.
    if (this.isByHand && placed.length < boxes.length / 2) this.keep([]);
    for (const box of boxes) {
      const { path } = box.node;
      box.moveTo(this.#places.get(path) ?? laidOut.get(path) ?? { x: 0, y: 0 });
    }
    if (!this.isByHand) return;
    for (const box of boxes.filter((each) => !placed.includes(each))) {
      const obstacle = () => placed.find((other) => Math.abs(other.x - box.x) < BOX_WIDTH + BOX_GAP
        && box.y < other.y + other.height + BOX_GAP && other.y < box.y + box.height + BOX_GAP);
      for (let other = obstacle(); other; other = obstacle()) {
        box.moveTo({ x: box.x, y: other.y + other.height + BOX_GAP });
      }
      placed.push(box);
      this.#places.set(box.node.path, { x: box.x, y: box.y });
    }
  }
}
