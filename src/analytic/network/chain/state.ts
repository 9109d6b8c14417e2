/**
 * The state of a network, and its canonical form. Any numbering of replicas and joins would give a correct chain. The
 * better the numbering, the more states that differ only by it are merged.
 */
import { NONE } from "../../event/markov/phases/state.js";
import type { Layout } from "./layout.js";
import type { PlaceState } from "./place.js";
import type { Join, Task } from "./tasks.js";

export interface NetworkState {
  /** The phase of each stream of arrivals, and then the turns of round robin. */
  readonly phases: readonly number[];
  readonly places: readonly PlaceState[];
  /** By place and link: the join to which that branch reports. Without one, the branch goes on unseen. */
  readonly links: readonly (readonly number[])[];
  /** Whoever waits for the branches of a `parallel` step, and the join to which it reports in turn. Some may be gone. */
  readonly joins: readonly (Task<Join> | undefined)[];
  readonly parents: readonly number[];
}

export const NO_LINKS: readonly number[] = [];

export function pack(layout: Layout, state: NetworkState): number[] {
  const packed = state.phases.slice();
  const order = placeOrder(layout, state, packed);
  for (const place of order) packed.push(state.places[place].id);
  if (state.joins.length === 0) {
    for (const place of order) for (const _ of state.links[place]) packed.push(NONE);
    return encoded(packed);
  }

  // Joins are numbered as they are first met.
  const { joins, parents } = state;
  const numbers: number[] = Array(joins.length).fill(NONE);
  const met: number[] = [];
  const numberOf = (join: number): number => {
    if (join === NONE || !joins[join]) return NONE;
    if (numbers[join] === NONE) numbers[join] = met.push(join) - 1;
    return numbers[join];
  };
  let hashes: readonly number[] | undefined;
  for (const place of order) {
    let links = state.links[place];
    for (const [from, to] of state.places[place].ties) {
      hashes ??= joinHashes(state, order);
      const known = hashes;
      const rank = (join: number): number => (join !== NONE && joins[join] ? 2 ** 32 + known[join] : 0);
      const tied = links.slice(from, to).sort((a, b) => rank(a) - rank(b) || numbers[a] - numbers[b]);
      links = links.toSpliced(from, to - from, ...tied);
    }
    for (const join of links) packed.push(numberOf(join));
  }
  const outer: number[] = [];
  for (const join of met) outer.push(numberOf(parents[join]));
  for (const join of met) packed.push((joins[join] as Task).id);
  for (const parent of outer) packed.push(parent);
  return encoded(packed);
}

export function unpack(layout: Layout, code: readonly number[]): NetworkState {
  const packed = decoded(code);
  let at = 0;
  const take = (count: number): number[] => {
    at += count;
    return packed.slice(at - count, at);
  };
  const phases = take(layout.phases);
  const places = layout.places.map(({ states }) => states[packed[at++]]);
  const links = places.map(({ links }) => (links > 0 ? take(links) : NO_LINKS));
  const joins = take((packed.length - at) / 2).map((id) => layout.empty.all[id] as Task<Join>);
  return { phases, places, links, joins, parents: take(joins.length) };
}

/** The places with the replicas of each station sorted or, under round robin, rotated until its turn in `phases` is 0. */
function placeOrder({ sites, pause }: Layout, { places }: NetworkState, phases: number[]): number[] {
  const order: number[] = [];
  for (const { replicas, blocks, holds, turn } of sites) {
    let own = replicas;
    if (!holds && turn !== NONE) {
      own = [...replicas.slice(phases[turn]), ...replicas.slice(0, phases[turn])];
      phases[turn] = 0;
    } else if (!holds && replicas.length > 1) {
      own = replicas.toSorted(
        (a, b) => places[a].id - places[b].id || (blocks ? places[a + 1].id - places[b + 1].id : 0),
      );
    }
    for (const place of own) {
      order.push(place);
      if (blocks) order.push(place + 1);
    }
  }
  order.push(pause);
  return order;
}

/**
 * For each join, a number that depends on its task and on where its relatives are, but not on any numbering. It runs for
 * every transition, over all links, so it keeps to plain loops.
 */
function joinHashes({ places, links, joins, parents }: NetworkState, order: readonly number[]): number[] {
  const own: number[] = [];
  for (let join = 0; join < joins.length; join++) own.push(mixed(1, joins[join]?.id ?? 0));
  for (let position = 0; position < order.length; position++) {
    const [firsts, { ties }] = [links[order[position]], places[order[position]]];
    for (let link = 0, tie = 0; link < firsts.length; link++) {
      if (tie < ties.length && link >= ties[tie][1]) tie++;
      let hash = mixed(position + 2, tie < ties.length ? Math.min(link, ties[tie][0]) : link);
      for (let join = firsts[link]; join !== NONE && joins[join]; join = parents[join]) {
        hash = mixed(hash, (joins[join] as Task).id);
        own[join] = (own[join] + hash) | 0;
      }
    }
  }
  return own.map((hash, join) =>
    parents[join] !== NONE && joins[parents[join]] ? mixed(hash, own[parents[join]]) : hash,
  );
}

function mixed(a: number, b: number): number {
  const hash = Math.imul(a ^ (a >>> 15), 0x9e3779b1) + b;
  return Math.imul(hash ^ (hash >>> 13), 0x85ebca6b);
}

/** Run-length encoding of the differences. Equal replicas, and the branches in a long line, then take little room. */
function encoded(values: readonly number[]): number[] {
  const code: number[] = [];
  for (let from = 0, to = 1; from < values.length; from = to++) {
    const step = values[to] - values[from];
    while (to < values.length && values[to] - values[to - 1] === step) to++;
    if (to - from > 3) code.push(from - to, values[from], step);
    else {
      code.push(values[from]);
      to = from + 1;
    }
  }
  return code;
}

/** No value is below `NONE`, so such a number is minus the length of a run. */
function decoded(code: readonly number[]): number[] {
  const values: number[] = [];
  for (let at = 0; at < code.length; at++) {
    if (code[at] >= NONE) values.push(code[at]);
    else {
      for (let n = 0; n < -code[at]; n++) values.push(code[at + 1] + n * code[at + 2]);
      at += 2;
    }
  }
  return values;
}
