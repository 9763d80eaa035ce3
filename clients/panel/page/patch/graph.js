import { parentOf, takesSound } from '../model/patch.js';
import { areSame, find, setAttributes, setText } from '../widgets/dom.js';
import { Arrangement } from './arrangement.js';
import { CableLine } from './cable_line.js';
import { BOX_WIDTH, layOut } from './layout.js';
import { NodeBox, portsInUse } from './node_box.js';

/** @typedef {import('../model/patch.js').Cable} Cable */
/** @typedef {import('../model/patch.js').Instrument} Instrument */
/** @typedef {import('../model/patch.js').PatchNode} PatchNode */
/** @typedef {import('./layout.js').Point} Point */

const MOST_NODES = 1000;
const MOST_CABLES = 4000;

/**
 * The cables that carry what is heard: those that lead to an `out` through inputs for sound alone.
 * @param {PatchNode[]} nodes
 */
function soundCables(nodes) {
  /** @type {Set<Cable>} */
  const cables = new Set();
  const heard = new Set(nodes.filter(({ name }) => name === 'out'));
  for (const node of heard) {
    for (const cable of node.cables) {
      const isSound = cable.to.node === node ? takesSound(cable.to) : node.name === 'out';
      if (!isSound) continue;
      cables.add(cable);
      heard.add(cable.source);
    }
  }
  return cables;
}

/** The drawing of one instrument, with the nodes of others that it is connected to. */
export class Graph {
  /** @type {Map<string, NodeBox>} by path */
  boxes = new Map();
  arrangement = new Arrangement('');

  #nodeLayer = find('nodes', HTMLElement);
  #cableLayer = find('cables', SVGElement);
  /** @type {Map<Cable, CableLine>} */
  #lines = new Map();
  #layout = layOut([], []);
  #path = '';
  /** @type {NodeBox | undefined} */
  #selectedBox;

  get bounds() {
    const boxes = [...this.boxes.values()];
    const lanes = this.arrangement.isByHand ? [] : [...this.#layout.ways.values()].flat();
    return {
      left: Math.min(...boxes.map(({ x }) => x)),
      right: Math.max(...boxes.map(({ x }) => x + BOX_WIDTH)),
      top: lanes.reduce((top, { y }) => Math.min(top, y), Math.min(...boxes.map(({ y }) => y))),
      bottom: lanes.reduce((bottom, { y }) => Math.max(bottom, y),
        Math.max(...boxes.map(({ y, height }) => y + height))),
    };
  }

  /**
   * Draws it, keeping the elements of whatever has not changed.
   * @param {Instrument} instrument
   */
  show(instrument) {
    if (instrument.path !== this.#path) this.arrangement = new Arrangement(instrument.path);
    this.#path = instrument.path;
    const own = [...instrument.nodes.values()];
    const cables = new Set(own.flatMap((node) => [...node.cables]));
    const nodes = new Set([...own, ...[...cables].flatMap(({ source, to }) => [source, to.node])]);
    const isTooLarge = nodes.size > MOST_NODES || cables.size > MOST_CABLES;
    setText(find('graph-note', HTMLElement), isTooLarge
      ? `The graph draws up to ${MOST_NODES} nodes and ${MOST_CABLES} cables, and this has `
        + `${nodes.size} and ${cables.size}. Use Find to edit a node.`
      : '');

    this.#showBoxes(isTooLarge ? [] : [...nodes], instrument);
    this.#showLines(isTooLarge ? new Set() : cables);
    const sound = soundCables([...nodes]);
    for (const { cable, element } of this.#lines.values()) {
      element.classList.toggle('sound', sound.has(cable));
    }
    this.#layOut(sound);
  }

  /**
   * Brings the values up to date where they can be read.
   * @param {import('./viewport.js').Viewport} viewport
   * @param {Iterable<string>} [moved] the inputs whose values have changed; all if not given
   */
  follow(viewport, moved) {
    const paths = moved ? new Set([...moved].map(parentOf)) : this.boxes.keys();
    for (const path of paths) {
      const box = this.boxes.get(path);
      if (box && viewport.canRead(box)) box.follow();
    }
  }

  /**
   * @param {PatchNode | undefined} node
   * @param {Cable | undefined} cable
   */
  highlight(node, cable) {
    this.#selectedBox?.setSelected(false);
    this.#selectedBox = this.boxes.get(node?.path ?? '');
    this.#selectedBox?.setSelected(!cable);
    // Tab stops once in the graph, and the arrows go on from there.
    const stop = this.#selectedBox ?? this.boxes.values().next().value;
    for (const box of this.boxes.values()) {
      setAttributes(box.element, { tabindex: box === stop ? 0 : -1 });
    }
    for (const line of this.#lines.values()) {
      const isLit = cable ? line.cable === cable : Boolean(node?.cables.has(line.cable));
      line.element.classList.toggle('lit', isLit);
    }
  }

  /**
   * Puts a box and its cables in layers of their own, so that moving them repaints nothing else.
   * @param {NodeBox} box
   * @param {boolean} isLifted
   */
  lift(box, isLifted) {
    box.element.classList.toggle('lifted', isLifted);
    const lines = [...box.node.cables].flatMap((cable) => this.#lines.get(cable)?.element ?? []);
    (isLifted ? find('lifted', SVGElement) : this.#cableLayer).append(...lines);
  }

  /**
   * @param {NodeBox} box
   * @param {Point} point
   */
  move(box, point) {
    box.moveTo(point);
    for (const cable of box.node.cables) this.#drawLine(cable);
  }

  /**
   * @param {string} kind input or output
   * @param {string} path
   * @returns {HTMLElement | null}
   */
  portElement(kind, path) {
    const box = this.boxes.get(parentOf(path));
    return box?.element.querySelector(`[data-${kind}="${CSS.escape(path)}"]`) ?? null;
  }

  /** @param {Set<Cable>} sound */
  #layOut(sound) {
    const boxes = [...this.boxes.values()];
    this.#layout = layOut(
      boxes.map(({ node, height, isForeign }) =>
        ({ id: node.path, height, isEnd: isForeign || node.name === 'out' })),
      [...this.#lines.keys()].map((cable) => ({
        id: cable.key, source: cable.from, from: cable.source.path, to: cable.to.node.path,
        fromY: this.boxes.get(cable.source.path)?.heightOf(cable.from) ?? 0,
        toY: this.boxes.get(cable.to.node.path)?.heightOf(cable.to) ?? 0,
        isSound: sound.has(cable),
      })));
    this.arrangement.place(boxes, this.#layout.places);
    for (const cable of this.#lines.keys()) this.#drawLine(cable);
  }

  /**
   * @param {PatchNode[]} nodes
   * @param {Instrument} instrument
   */
  #showBoxes(nodes, instrument) {
    const before = this.boxes;
    const focused = [...before.values()].find(({ element }) => element === document.activeElement);
    this.boxes = new Map(nodes.map((node) => {
      const ports = portsInUse(node, instrument);
      const isForeign = node.instrument !== instrument;
      const old = before.get(node.path);
      if (old?.node === node && old.isForeign === isForeign
        && areSame(old.ports.inputs, ports.inputs) && areSame(old.ports.outputs, ports.outputs)) {
        return [node.path, old];
      }
      const box = new NodeBox(node, ports, isForeign);
      this.#nodeLayer.append(box.element);
      return [node.path, box];
    }));
    for (const [path, box] of before) if (this.boxes.get(path) !== box) box.element.remove();
    if (focused) this.boxes.get(focused.node.path)?.element.focus({ preventScroll: true });
  }

  /** @param {Set<Cable>} cables */
  #showLines(cables) {
    for (const [cable, line] of this.#lines) {
      if (cables.has(cable)) continue;
      line.element.remove();
      this.#lines.delete(cable);
    }
    for (const cable of cables) {
      if (this.#lines.has(cable)) continue;
      const line = new CableLine(cable);
      this.#cableLayer.append(line.element);
      this.#lines.set(cable, line);
    }
  }

  /** @param {Cable} cable */
  #drawLine(cable) {
    const [from, to] = [this.boxes.get(cable.source.path), this.boxes.get(cable.to.node.path)];
    if (!from || !to) return;
    const isLaidOut = [from, to].every(({ node, x, y }) => {
      const place = this.#layout.places.get(node.path);
      return place?.x === x && place.y === y;
    });
    this.#lines.get(cable)?.draw(
      { x: from.x + BOX_WIDTH, y: from.y + from.heightOf(cable.from) },
      isLaidOut ? this.#layout.ways.get(cable.key) ?? [] : [],
      { x: to.x, y: to.y + to.heightOf(cable.to) });
  }
}
