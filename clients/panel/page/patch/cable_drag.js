import { closest, find } from '../widgets/dom.js';
import { bend } from './cable_line.js';

/** @typedef {import('./layout.js').Point} Point */
/** @typedef {{clientX: number, clientY: number}} Pointer */

/** A cable held this near to the frame's edge pulls the graph along. */
const EDGE = 24;
const PIXELS_A_FRAME = 10;

/**
 * Which way the graph should move, if the pointer is at an edge with more of it beyond.
 * @type {(pointer: number, first: number, last: number, room: number) => number}
 */
function pull(pointer, first, last, room) {
  if (pointer < EDGE && first < EDGE / 2) return 1;
  return pointer > room - EDGE && last > room - EDGE / 2 ? -1 : 0;
}

/** A cable with one end in a jack and the other in the hand. */
export class CableDrag {
  #graph;
  #viewport;
  #path;
  #seeks;
  #anchor;
  #line = find('loose-cable', SVGElement);
  /** @type {Pointer | undefined} */
  #pointer;
  /** @type {import('./node_box.js').NodeBox | undefined} */
  #opened;
  /** @type {HTMLElement | SVGElement | null} */
  #target = null;
  #frame = 0;

  /**
   * @param {import('./graph.js').Graph} graph
   * @param {import('./viewport.js').Viewport} viewport
   * @param {HTMLElement | SVGElement} port where the fixed end is
   */
  constructor(graph, viewport, port) {
    this.#graph = graph;
    this.#viewport = viewport;
    this.#path = port.dataset.output ?? port.dataset.input ?? '';
    this.#seeks = port.dataset.output ? 'input' : 'output';
    const { x, y, width, height } = (port.querySelector('.jack') ?? port).getBoundingClientRect();
    const start = viewport.pointOf({ clientX: x + width / 2, clientY: y + height / 2 });
    this.#anchor = viewport.toGraph(start);
  }

  /** @param {Pointer} pointer */
  moveTo(pointer) {
    this.#pointer = pointer;
    this.#viewport.frame.dataset.seeks = this.#seeks;
    this.#aim(pointer);
    const ends = [this.#viewport.toScreen(this.#anchor), this.#viewport.pointOf(pointer)];
    const [from, to] = this.#seeks === 'input' ? ends : ends.reverse();
    this.#line.setAttribute('d', `M${from.x} ${from.y}${bend(from, to)}`);
    this.#frame ||= requestAnimationFrame(() => this.#pullAtEdge());
  }

  /** Lets go, and gives the two ports if it was over one. */
  drop() {
    const other = this.#target?.dataset[this.#seeks];
    cancelAnimationFrame(this.#frame);
    this.#line.removeAttribute('d');
    delete this.#viewport.frame.dataset.seeks;
    this.#target?.classList.remove('target');
    this.#opened?.element.classList.remove('open');
    if (!other) return undefined;
    const [from, to] = this.#seeks === 'input' ? [this.#path, other] : [other, this.#path];
    return { from, to };
  }

  /**
   * Opens the node under the pointer. On its head the cable goes where /connect would put it.
   * @param {Pointer} pointer
   */
  #aim({ clientX, clientY }) {
    const under = document.elementFromPoint(clientX, clientY);
    const box = this.#graph.boxes.get(closest(under, '[data-node]')?.dataset.node ?? '');
    if (box !== this.#opened) {
      this.#opened?.element.classList.remove('open');
      box?.prepareRest();
      box?.element.classList.add('open');
      this.#opened = box;
    }
    this.#target?.classList.remove('target');
    this.#target = closest(under, `[data-${this.#seeks}]`);
    if (!this.#target && box && !this.#path.startsWith(`${box.node.path}/`)) {
      const name = this.#seeks === 'input' ? 'in' : box.node.unit.outputs[0]?.name;
      this.#target = this.#graph.portElement(this.#seeks, `${box.node.path}/${name}`);
    }
    this.#target?.classList.add('target');
  }

  #pullAtEdge() {
    this.#frame = 0;
    if (!this.#pointer || this.#target) return;
    const { x, y } = this.#viewport.pointOf(this.#pointer);
    const { clientWidth, clientHeight } = this.#viewport.frame;
    const { bounds } = this.#graph;
    const first = this.#viewport.toScreen({ x: bounds.left, y: bounds.top });
    const last = this.#viewport.toScreen({ x: bounds.right, y: bounds.bottom });
    const right = pull(x, first.x, last.x, clientWidth);
    const down = pull(y, first.y, last.y, clientHeight);
    if (right === 0 && down === 0) return;
    this.#viewport.pan(right * PIXELS_A_FRAME, down * PIXELS_A_FRAME);
    this.moveTo(this.#pointer);
  }
}
