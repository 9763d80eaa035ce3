import { closest } from '../widgets/dom.js';
import { CableDrag } from './cable_drag.js';

/** @typedef {import('./layout.js').Point} Point */
/**
 * @typedef {object} Drag What one pointer is doing.
 * @property {(event: PointerEvent, step: Point) => void} move by a step since the last call
 * @property {(isDone: boolean) => void} end
 */

/** A press that moves less than this many pixels is a click. */
const SLOP = 5;
const ZOOM_A_PIXEL = 0.002;
const PIXELS_A_LINE = 30;

/** What the mouse and fingers do in the graph: select, pan, pinch, and drag nodes and cables. */
export class Gestures {
  #graph;
  #viewport;
  #bench;
  /** @type {Map<number, Point>} */
  #pointers = new Map();
  /** @type {EventTarget | null} What was pressed, for as long as that may become a click. */
  #pressed = null;
  /** @type {Drag | undefined} */
  #drag;

  /**
   * @param {import('./graph.js').Graph} graph
   * @param {import('./viewport.js').Viewport} viewport
   * @param {import('./bench.js').Bench} bench
   */
  constructor(graph, viewport, bench) {
    this.#graph = graph;
    this.#viewport = viewport;
    this.#bench = bench;
    const { frame } = viewport;
    frame.addEventListener('pointerdown', (event) => this.#press(event));
    frame.addEventListener('pointermove', (event) => this.#move(event));
    frame.addEventListener('pointerup', (event) => this.#lift(event, true));
    frame.addEventListener('pointercancel', (event) => this.#lift(event, false));
    window.addEventListener('keydown', ({ key }) => {
      if (key === 'Escape') this.#endDrag(false);
    });
    frame.addEventListener('wheel', (event) => {
      event.preventDefault();
      const pixels = event.deltaY * (event.deltaMode === 0 ? 1 : PIXELS_A_LINE);
      // A pinch on a touchpad comes as small turns of the wheel with Ctrl.
      const isPinch = event.ctrlKey && Math.abs(pixels) < PIXELS_A_LINE;
      const factor = Math.exp(-pixels * ZOOM_A_PIXEL * (isPinch ? 5 : 1));
      if (Math.abs(event.deltaX) > Math.abs(event.deltaY)) viewport.pan(-event.deltaX, 0);
      else viewport.zoom(factor, viewport.pointOf(event));
    }, { passive: false });
  }

  /** @param {PointerEvent} event */
  #press(event) {
    if (event.button > 1) return;
    this.#viewport.frame.setPointerCapture(event.pointerId);
    this.#pointers.set(event.pointerId, { x: event.clientX, y: event.clientY });
    this.#endDrag(false);
    this.#pressed = this.#pointers.size === 1 ? event.target : null;
  }

  /** @param {PointerEvent} event */
  #move(event) {
    const last = this.#pointers.get(event.pointerId);
    if (!last) return;
    const now = { x: event.clientX, y: event.clientY };
    const step = { x: now.x - last.x, y: now.y - last.y };
    if (this.#pressed) {
      if (Math.hypot(step.x, step.y) < SLOP) return;
      this.#drag = this.#startDrag(this.#pressed);
      this.#pressed = null;
    }
    this.#pointers.set(event.pointerId, now);
    const other = [...this.#pointers.values()].find((point) => point !== now);
    if (other) this.#pinch(other, last, now);
    else if (this.#drag) this.#drag.move(event, step);
    else this.#viewport.pan(step.x, step.y);
  }

  /** @type {(event: PointerEvent, isDone: boolean) => void} */
  #lift(event, isDone) {
    if (!this.#pointers.delete(event.pointerId)) return;
    if (this.#pressed && isDone) {
      const cable = closest(this.#pressed, '[data-cable]')?.dataset.cable;
      if (cable) this.#bench.selectCable(cable);
      else this.#bench.select(closest(this.#pressed, '[data-node]')?.dataset.node ?? '');
    }
    this.#pressed = null;
    this.#endDrag(isDone);
  }

  /** @param {boolean} isDone or else it is given up */
  #endDrag(isDone) {
    this.#drag?.end(isDone);
    this.#drag = undefined;
  }

  /** @type {(still: Point, from: Point, to: Point) => void} */
  #pinch(still, from, to) {
    const reach = (/** @type {Point} */ { x, y }) => Math.hypot(x - still.x, y - still.y) || 1;
    this.#viewport.pan((to.x - from.x) / 2, (to.y - from.y) / 2);
    const middle = { clientX: (still.x + to.x) / 2, clientY: (still.y + to.y) / 2 };
    this.#viewport.zoom(reach(to) / reach(from), this.#viewport.pointOf(middle));
  }

  /**
   * @param {EventTarget} target
   * @returns {Drag | undefined} nothing for a pan
   */
  #startDrag(target) {
    const port = closest(target, '[data-input], [data-output]');
    const box = this.#graph.boxes.get(closest(target, '[data-node]')?.dataset.node ?? '');
    if (!this.#viewport.isReadable) return undefined;
    if (port) return this.#dragCable(port);
    return box && this.#dragBox(box);
  }

  /**
   * Pulls a new cable from a port, or pulls the selected cable out of it.
   * @param {HTMLElement | SVGElement} port
   * @returns {Drag}
   */
  #dragCable(port) {
    const { cable } = this.#bench;
    let farEnd = null;
    if (cable && port.dataset.input === cable.to.path) {
      farEnd = this.#graph.portElement('output', cable.from);
    }
    const drag = new CableDrag(this.#graph, this.#viewport, farEnd ?? port);
    const replaced = farEnd ? cable : undefined;
    return {
      move: (event) => drag.moveTo(event),
      end: (isDone) => {
        const ports = drag.drop();
        if (ports && isDone) this.#bench.connect(ports.from, ports.to, replaced);
      },
    };
  }

  /**
   * @param {import('./node_box.js').NodeBox} box
   * @returns {Drag}
   */
  #dragBox(box) {
    const start = { x: box.x, y: box.y };
    const { scale } = this.#viewport;
    this.#graph.lift(box, true);
    return {
      move: (_, { x, y }) => this.#graph.move(box, { x: box.x + x / scale, y: box.y + y / scale }),
      end: (isDone) => {
        this.#graph.lift(box, false);
        if (isDone) this.#bench.moved.emit();
        else this.#graph.move(box, start);
      },
    };
  }
}
