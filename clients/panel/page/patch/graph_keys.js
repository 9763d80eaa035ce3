// The graph from the computer's keyboard.

import { closest } from '../widgets/dom.js';

/** @typedef {import('./node_box.js').NodeBox} NodeBox */

const DIRECTIONS = new Map([
  ['ArrowLeft', { x: -1, y: 0 }], ['ArrowRight', { x: 1, y: 0 }],
  ['ArrowUp', { x: 0, y: -1 }], ['ArrowDown', { x: 0, y: 1 }],
]);

/**
 * The nearest box that way, where straying to the side counts against it.
 * @param {Iterable<NodeBox>} boxes
 * @param {NodeBox} from
 * @param {import('./layout.js').Point} way
 */
function neighbour(boxes, from, way) {
  let [best, least] = [from, Infinity];
  for (const box of boxes) {
    const [x, y] = [box.x - from.x, box.y - from.y];
    const ahead = x * way.x + y * way.y;
    const cost = ahead + Math.abs(x * way.y) * 10 + Math.abs(y * way.x) / 2;
    if (ahead > 0 && cost < least) [best, least] = [box, cost];
  }
  return best;
}

/**
 * @param {import('./graph.js').Graph} graph
 * @param {HTMLElement} frame
 * @param {import('./bench.js').Bench} bench
 * @param {HTMLElement} inspector
 */
export function listenToGraphKeys(graph, frame, bench, inspector) {
  const boxAt = (/** @type {Event} */ { target }) =>
    graph.boxes.get(closest(target, '[data-node]')?.dataset.node ?? '');
  const focusGraph = () => {
    const stop = frame.querySelector('[tabindex="0"]');
    if (stop instanceof HTMLElement) stop.focus({ preventScroll: true });
  };
  const open = (/** @type {NodeBox} */ box) => {
    if (bench.node !== box.node) bench.select(box.node.path);
    inspector.focus();
  };

  frame.addEventListener('keydown', async (event) => {
    const box = boxAt(event);
    const way = DIRECTIONS.get(event.key);
    if (!box || event.altKey) return;
    if (way || event.key === ' ') event.preventDefault();
    if (way) bench.select(neighbour(graph.boxes.values(), box, way).node.path);
    else if (event.key === 'Enter' || event.key === ' ') open(box);
    else if (event.key === 'Escape') bench.select('');
    // Only what is plainly selected, and once: the focus moves on when a node goes.
    if (!['Delete', 'Backspace'].includes(event.key) || event.repeat) return;
    if (bench.cable) {
      if (await bench.disconnect(bench.cable)) bench.select('');
    } else if (bench.node) {
      await bench.remove(bench.node.path);
    }
    focusGraph();
  });
  // A screen reader clicks without a pointer.
  frame.addEventListener('click', (event) => {
    const box = boxAt(event);
    if (box && event.detail === 0) open(box);
  });
  inspector.addEventListener('keydown', ({ key, target }) => {
    if (key === 'Escape' && !closest(target, 'input[type=text]')) focusGraph();
  });
}
