// The second half of the layout: the order and the heights of what stands in each column.

import { clamp } from '../model/span.js';

/**
 * A box, or a lane that lets edges through a column.
 * @typedef {{column: number, y: number, height: number, feeds: Pull[], fedBy: Pull[]}} Item
 */
/** @typedef {{other: Item, offset: number, weight: number}} Pull Level at other.y + offset. */

export const BOX_GAP = 16;
const LANE_GAP = 8;
const SORTING_SWEEPS = 5;
const SETTLING_SWEEPS = 8;

/** @param {Pull[]} pulls */
const weightOf = (pulls) => pulls.reduce((sum, { weight }) => sum + weight, 0);
/** @param {Pull} pull */
export const levelOf = ({ other, offset }) => other.y + offset;
/** @param {Pull[]} pulls */
const mean = (pulls) =>
  pulls.reduce((sum, it) => sum + it.weight * levelOf(it), 0) / weightOf(pulls);

/**
 * Unlike the mean, it makes one edge quite straight. Of two that pull alike, one `ahead` wins.
 * @param {Pull[]} pulls
 * @param {Pull[]} ahead
 */
function median(pulls, ahead) {
  let rest = weightOf(pulls) / 2;
  for (const pull of pulls.sort((a, b) => levelOf(a) - levelOf(b))) {
    rest -= pull.weight;
    if (rest < 0 || (rest === 0 && ahead.includes(pull))) return levelOf(pull);
  }
  return mean(pulls);
}

/**
 * A box with no edges has nothing to pull it, and would be left far from the rest.
 * @type {(column: Item[], index: number) => number}
 */
function besideNeighbour(column, index) {
  const [above, item, below] = [column[index - 1], column[index], column[index + 1]];
  if (above) return above.y + above.height + BOX_GAP;
  return below ? below.y - item.height - BOX_GAP : 0;
}

/**
 * Puts each item as near to its `y` as it can be in this order, by pooling those that collide.
 * @param {Item[]} column
 */
function spread(column) {
  /** @type {{sum: number, weight: number, members: {item: Item, start: number}[]}[]} */
  const pools = [];
  const shiftOf = (/** @type {typeof pools[0]} */ pool) => pool.sum / pool.weight;
  let start = 0;
  for (const [index, item] of column.entries()) {
    const weight = (1 + weightOf([...item.feeds, ...item.fedBy])) ** 2;
    let pool = { sum: (item.y - start) * weight, weight, members: [{ item, start }] };
    for (let above = pools.at(-1); above && shiftOf(above) > shiftOf(pool); above = pools.at(-1)) {
      above.sum += pool.sum;
      above.weight += pool.weight;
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
export function settle(columns) {
  const boxes = columns.flat().filter(({ height }) => height > 0);
  for (let sweep = 0; sweep < SORTING_SWEEPS + SETTLING_SWEEPS; sweep++) {
    const isSorting = sweep < SORTING_SWEEPS;
    const isUpstream = sweep % 2 === 0;
    // Lanes hold each other straight, and could stay far out where an early sweep left them.
    const top = Math.min(...boxes.map(({ y }) => y)) - BOX_GAP;
    const bottom = Math.max(...boxes.map(({ y, height }) => y + height)) + BOX_GAP;
    for (const column of isUpstream ? columns : [...columns].reverse()) {
      for (const [index, item] of column.entries()) {
        const ahead = isUpstream ? item.feeds : item.fedBy;
        const all = [...item.feeds, ...item.fedBy];
        if (all.length === 0) item.y = besideNeighbour(column, index);
        else item.y = isSorting ? mean(ahead.length > 0 ? ahead : all) : median(all, ahead);
        if (item.height === 0 && !isSorting) item.y = clamp(item.y, top, bottom);
      }
      if (isSorting) column.sort((a, b) => a.y + a.height / 2 - (b.y + b.height / 2));
      spread(column);
    }
  }
}
