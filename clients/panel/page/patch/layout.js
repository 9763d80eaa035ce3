// Lays a graph out in columns, with the sound running from left to right (Sugiyama's method).
// Columns count back from the output, so each node stands as near as it can to what it feeds.

import { BOX_GAP, levelOf, settle } from './heights.js';

/** @typedef {{x: number, y: number}} Point */
/** @typedef {{id: string, height: number, isEnd: boolean}} Box */
/**
 * @typedef {object} Edge
 * @property {string} id
 * @property {string} source Edges of one source share their way across the columns.
 * @property {string} from
 * @property {string} to
 * @property {number} fromY below the top of its box
 * @property {number} toY
 * @property {boolean} isSound It is kept straight at the cost of the others.
 */
/** @typedef {import('./heights.js').Item} Item */

export const BOX_WIDTH = 120;
const NARROWEST_AISLE = 34;
const WIDEST_AISLE = 130;
const COLUMN_PITCH = BOX_WIDTH + NARROWEST_AISLE;
const SHORTEST_COLUMN = 400;
/** In a thicket that needs more, the other edges run straight, and behind the boxes. */
const MOST_LANES = 1500;
const SOUND_WEIGHT = 8;
const LANE_WEIGHT = 2;

/**
 * Walks upstream from the ends. For each box as it is met, gives its edges out that close no cycle.
 * @param {Box[]} boxes
 * @param {Edge[]} edges
 */
function walk(boxes, edges) {
  /** @type {Map<string, Edge[]>} */
  const incoming = new Map(boxes.map(({ id }) => [id, []]));
  for (const edge of edges) incoming.get(edge.to)?.push(edge);
  /** @type {Map<string, Edge[]>} */
  const forward = new Map();
  const onPath = new Set();
  const visit = (/** @type {string} */ id) => {
    if (forward.has(id)) return;
    forward.set(id, []);
    onPath.add(id);
    for (const edge of (incoming.get(id) ?? []).sort((a, b) => a.toY - b.toY)) {
      if (onPath.has(edge.from)) continue;
      visit(edge.from);
      forward.get(edge.from)?.push(edge);
    }
    onPath.delete(id);
  };
  for (const { id, isEnd } of boxes) if (isEnd) visit(id);
  for (const { id } of boxes) visit(id);
  return forward;
}

/**
 * A column that is full passes its boxes on, so that a wide patch fills a screen and not a ribbon.
 * @param {Box[]} boxes
 * @param {Map<string, Edge[]>} forward
 */
function assignColumns(boxes, forward) {
  const area = boxes.reduce((sum, { height }) => sum + (height + BOX_GAP) * COLUMN_PITCH, 0);
  const tallest = Math.max(SHORTEST_COLUMN, 0.55 * Math.sqrt(area));
  const byId = new Map(boxes.map((box) => [box.id, box]));
  /** @type {number[]} */
  const filled = [];
  /** @type {Map<string, Item>} */
  const items = new Map();
  /** @type {(id: string) => number} */
  const columnOf = (id) => {
    const known = items.get(id);
    if (known) return known.column;
    const { height = 0, isEnd = false } = byId.get(id) ?? {};
    const fed = (forward.get(id) ?? []).map((edge) => columnOf(edge.to) + 1);
    let column = Math.max(isEnd ? 0 : 1, ...fed);
    while (filled[column] > tallest) column++;
    items.set(id, { column, y: filled[column] ?? 0, height, feeds: [], fedBy: [] });
    filled[column] = (filled[column] ?? 0) + height + BOX_GAP;
    return column;
  };
  for (const id of forward.keys()) columnOf(id);
  return items;
}

/** @type {(from: Item, to: Item, offset: number, isSound: boolean) => void} */
function tie(from, to, offset, isSound) {
  const weight = (isSound ? SOUND_WEIGHT : 1) * (from.height + to.height > 0 ? 1 : LANE_WEIGHT);
  from.feeds.push({ other: to, offset, weight });
  to.fedBy.push({ other: from, offset: -offset, weight });
}

/**
 * Ties the items together, with a lane in each column that an edge has to cross.
 * @param {Map<string, Item>} items
 * @param {Edge[]} edges
 */
function addLanes(items, edges) {
  /** @type {Map<string, Item>} */
  const lanes = new Map();
  /** @type {Map<string, Item[]>} */
  const ways = new Map();
  for (const edge of edges) {
    const [from, to] = [items.get(edge.from), items.get(edge.to)];
    if (!from || !to) continue;
    /** @type {Item[]} */
    const way = [];
    const tieOn = (/** @type {Item} */ next, /** @type {number} */ y) =>
      tie(way.at(-1) ?? from, next, y - (way.length > 0 ? 0 : edge.fromY), edge.isSound);
    const hasRoom = lanes.size < MOST_LANES;
    for (let column = from.column - 1; hasRoom && column > to.column; column--) {
      const name = `${edge.source} ${column}`;
      const lane = lanes.get(name) ?? { column, y: from.y, height: 0, feeds: [], fedBy: [] };
      if (!lanes.has(name)) tieOn(lane, 0);
      lanes.set(name, lane);
      way.push(lane);
    }
    tieOn(to, edge.toY);
    ways.set(edge.id, way);
  }
  return { lanes, ways };
}

/**
 * The left edge of each column. An aisle is wider where edges climb far, to part them.
 * @param {Item[][]} columns
 */
function spaceOut(columns) {
  let x = 0;
  return columns.map((column) => {
    const climb = Math.max(0, ...column.map((item) =>
      item.feeds.reduce((most, pull) => Math.max(most, Math.abs(levelOf(pull) - item.y)), 0)));
    x -= BOX_WIDTH + Math.min(NARROWEST_AISLE + Math.round(climb / 6), WIDEST_AISLE);
    return x;
  });
}

/**
 * @param {Box[]} boxes
 * @param {Edge[]} edges
 * @returns {{places: Map<string, Point>, ways: Map<string, Point[]>}} The top left corner of each
 *   box, and for each edge where it enters the columns that it crosses.
 */
export function layOut(boxes, edges) {
  const forward = walk(boxes, edges);
  const items = assignColumns(boxes, forward);
  const { lanes, ways } = addLanes(items, [...forward.values()].flat());
  /** @type {Item[][]} */
  const columns = [];
  for (const item of [...items.values(), ...lanes.values()]) {
    (columns[item.column] ??= []).push(item);
  }
  settle(columns.filter(Boolean));
  const lefts = spaceOut(columns);
  const placeOf = (/** @type {Item} */ { column, y }) => ({ x: lefts[column], y });
  return {
    places: new Map([...items].map(([id, item]) => [id, placeOf(item)])),
    ways: new Map([...ways].map(([id, way]) => [id, way.map(placeOf)])),
  };
}
