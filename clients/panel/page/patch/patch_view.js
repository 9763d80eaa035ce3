import { clamp } from '../model/span.js';
import { find, onClick, setText } from '../widgets/dom.js';
import { Bench } from './bench.js';
import { Gestures } from './gestures.js';
import { Graph } from './graph.js';
import { listenToGraphKeys } from './graph_keys.js';
import { Inspector } from './inspector.js';
import { Viewport } from './viewport.js';

const ZOOM_STEP = 1.4;
/** To make room for the inspector, the graph shrinks no further than this. */
const LEAST_WORKING_SCALE = 0.7;

/** The instrument as a graph, and the inspector beside it. */
export class PatchView {
  #synth;
  #bench;
  #inspector;
  #graph = new Graph();
  #viewport = new Viewport();
  #tidy;
  #path = '';
  #revision = 0;

  /**
   * @param {import('../model/synth.js').Synth} synth
   * @param {(node: import('../model/patch.js').PatchNode) => void} look shows a node in See
   */
  constructor(synth, look) {
    const [graph, viewport, bench] = [this.#graph, this.#viewport, new Bench(synth)];
    this.#synth = synth;
    this.#bench = bench;
    this.#inspector = new Inspector(synth, bench, look);
    new Gestures(graph, viewport, bench);
    listenToGraphKeys(graph, viewport.frame, bench, this.#inspector.element);

    viewport.rested.on(() => graph.follow(viewport));
    bench.selected.on(() => this.#showSelection());
    bench.reported.on(({ reason, path }) => this.#showRefusal(reason, path));
    bench.moved.on(() => {
      graph.arrangement.keep([...graph.boxes.values()]);
      viewport.isFitted = false;
      this.#tidy.hidden = false;
    });
    onClick('add-node', () => bench.askForUnit());
    onClick('find-node', () => bench.askForNode());
    onClick('zoom-in', () => viewport.zoom(ZOOM_STEP));
    onClick('zoom-out', () => viewport.zoom(1 / ZOOM_STEP));
    const fit = onClick('fit', () => viewport.fit(graph.bounds));
    this.#tidy = onClick('tidy', () => {
      graph.arrangement.keep([]);
      viewport.isFitted = true;
      this.#revision = 0;
      fit.focus();
      this.update();
    });
    new ResizeObserver(() => {
      this.#refit();
      const box = graph.boxes.get(bench.node?.path ?? '');
      if (box && viewport.frame.clientWidth > 0) viewport.reveal(box);
    }).observe(viewport.frame);
    viewport.frame.addEventListener('pointerdown', () => this.#showRefusal('', ''));
    viewport.frame.addEventListener('focusin', ({ target }) => {
      const box = [...graph.boxes.values()].find(({ element }) => element === target);
      if (box?.element.matches(':focus-visible')) viewport.reveal(box);
    });
  }

  /** @param {Set<string>} [moved] */
  update(moved) {
    const { instrument } = this.#synth;
    if (instrument && instrument.revision !== this.#revision) this.#redraw(instrument);
    this.#graph.follow(this.#viewport, moved);
    this.#inspector.follow();
  }

  leave() {
    this.#showRefusal('', '');
  }

  /** @param {import('../model/patch.js').Instrument} instrument */
  #redraw(instrument) {
    const [graph, viewport, bench] = [this.#graph, this.#viewport, this.#bench];
    const isAnother = instrument.path !== this.#path;
    this.#path = instrument.path;
    this.#revision = instrument.revision;
    if (isAnother && bench.node?.instrument !== instrument) bench.select('');

    // The node in hand stays where it is on the screen, while the others make room.
    const anchor = graph.boxes.get(bench.node?.path ?? '');
    const before = anchor && viewport.toScreen(anchor);
    graph.show(instrument);
    const after = anchor && graph.boxes.get(anchor.node.path);
    const wasFitted = viewport.isFitted;
    if (isAnother) {
      viewport.fit(graph.bounds);
    } else if (before && after) {
      const { x, y } = viewport.toScreen(after);
      viewport.pan(before.x - x, before.y - y);
      viewport.isFitted = wasFitted;
    }
    this.#refit();
    graph.follow(viewport);
    graph.highlight(bench.node, bench.cable);
    this.#tidy.hidden = !graph.arrangement.isByHand;
  }

  #refit() {
    const leastScale = this.#bench.node ? LEAST_WORKING_SCALE : 0;
    if (this.#viewport.isFitted) this.#viewport.fit(this.#graph.bounds, leastScale);
  }

  #showSelection() {
    const { node, cable } = this.#bench;
    this.#showRefusal('', '');
    this.#graph.highlight(node, cable);
    this.#inspector.follow();
    this.#inspector.revealCable();
    const box = this.#graph.boxes.get(node?.path ?? '');
    if (!box) return;
    this.#refit();
    this.#viewport.reveal(box);
    if (!this.#inspector.element.contains(document.activeElement)) {
      box.element.focus({ preventScroll: true });
    }
  }

  /**
   * @param {string} reason
   * @param {string} path the node to show it at
   */
  #showRefusal(reason, path) {
    const element = find('graph-refusal', HTMLElement);
    setText(element, reason);
    if (!reason) return;
    const box = this.#graph.boxes.get(path);
    const { x, y } = box ? this.#viewport.toScreen(box) : { x: 0, y: 0 };
    const { clientWidth, clientHeight } = this.#viewport.frame;
    const top = y - element.offsetHeight - 8;
    element.style.left = `${clamp(x, 8, clientWidth - element.offsetWidth - 8)}px`;
    element.style.top = `${clamp(top, 8, clientHeight - element.offsetHeight - 8)}px`;
  }
}
