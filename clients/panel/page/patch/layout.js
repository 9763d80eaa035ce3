// Lays a graph out in columns, with the sound running from left to right (Sugiyama's method).
// Columns count back from the output, so each node stands as near as it can to what it feeds.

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
 */
/**
 * A box, or a lane that lets edges through a column.
 * @typedef {{column: number, y: number, height: number, feeds: Pull[], fedBy: Pull[]}} Item
 */
/** @typedef {{other: Item, offset: number}} Pull The edge is level at other.y + offset. */

export const BOX_WIDTH = 120;
const COLUMN_PITCH = BOX_WIDTH + 42;
const BOX_GAP = 16;
const LANE_GAP = 8;
const SHORTEST_COLUMN = 640;
const SORTING_SWEEPS = 5;
const SETTLING_SWEEPS = 6;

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
  const tallest = Math.max(SHORTEST_COLUMN, 0.8 * Math.sqrt(area));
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

/** @type {(from: Item, fromY: number, to: Item, toY: number) => void} */
function tie(from, fromY, to, toY) {
  from.feeds.push({ other: to, offset: toY - fromY });
  to.fedBy.push({ other: from, offset: fromY - toY });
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
      tie(way.at(-1) ?? from, way.length > 0 ? 0 : edge.fromY, next, y);
    for (let column = from.column - 1; column > to.column; column--) {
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
 * Puts each item as near to its `y` as it can be in this order, by pooling those that collide.
 * @param {Item[]} column
 */
function spread(column) {
  /** @type {{sum: number, members: {item: Item, start: number}[]}[]} */
  const pools = [];
  const shiftOf = (/** @type {typeof pools[0]} */ pool) => pool.sum / pool.members.length;
  let start = 0;
  for (const [index, item] of column.entries()) {
    let pool = { sum: item.y - start, members: [{ item, start }] };
    for (let above = pools.at(-1); above && shiftOf(above) > shiftOf(pool); above = pools.at(-1)) {
      above.sum += pool.sum;
      above.members.push(...pool.members);
      pool = above;
      pools.pop();
    }
    pools.push(pool);
    start += item.height + (item.height + column[index + 1]?.height > 0 ? BOX_GAP : LANE_GAP);
  }
  for (const pool of pools) {
    for (const member of pool.members) member.item.y = Math.round(shiftOf(pool) + member.start);
  }
}

/**
 * Moves each item towards its neighbours. The first sweeps may reorder a column, which is what
 * undoes crossings, and the rest only straighten the edges.
 * @param {Item[][]} columns
 */
function settle(columns) {
  for (let sweep = 0; sweep < SORTING_SWEEPS + SETTLING_SWEEPS; sweep++) {
    const isSorting = sweep < SORTING_SWEEPS;
    const isUpstream = sweep % 2 === 0;
    for (const column of isUpstream ? columns : [...columns].reverse()) {
      for (const item of column) {
        const ahead = isUpstream ? item.feeds : item.fedBy;
        const pulls = isSorting && ahead.length > 0 ? ahead : [...item.feeds, ...item.fedBy];
        const sum = pulls.reduce((total, { other, offset }) => total + other.y + offset, 0);
        if (pulls.length > 0) item.y = sum / pulls.length;
      }
      if (isSorting) column.sort((a, b) => a.y + a.height / 2 - (b.y + b.height / 2));
      spread(column);
    }
  }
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

  const placeOf = (/** @type {Item} */ { column, y }) => ({ x: -column * COLUMN_PITCH, y });
  return {
    places: new Map([...items].map(([id, item]) => [id, placeOf(item)])),
    ways: new Map([...ways].map(([id, way]) => [id, way.map(placeOf)])),
  };
}
