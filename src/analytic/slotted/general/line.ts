import { fromRows } from "../../../numerics/matrix.js";
import type { Availability } from "../../../scenario/model/model.js";
import { Moves, reachable, restricted } from "./moves.js";

/** The states of the line that can be reached from the first. */
export interface Line {
  readonly states: number;
  readonly moves: Moves;
  readonly up: readonly number[];
}

export function lineOf({ transitions, up }: Availability = { transitions: [[1]], up: [1] }): Line {
  const moves = Moves.of(fromRows(transitions));
  const kept = reachable([moves], [0]);
  return { states: kept.length, moves: restricted(moves, kept), up: kept.map((state) => up[state]) };
}

/** One slot of `count` things that make `progress` only while the line is up. State (i, l) has the number i × states + l. */
export function overLine(progress: Moves, count: number, { states, moves, up }: Line): Moves {
  const joint = new Moves();
  moves.each((now, then, change) => {
    progress.each((from, to, chance) => joint.add(from * states + now, to * states + then, chance * change * up[now]));
    for (let at = 0; at < count; at++) joint.add(at * states + now, at * states + then, change * (1 - up[now]));
  });
  return joint;
}

/** `moves`, which leave alone something else that has so many `states`. */
export function beside(moves: Moves, states: number): Moves {
  const joint = new Moves();
  moves.each((from, to, chance) => {
    for (let other = 0; other < states; other++) joint.add(from * states + other, to * states + other, chance);
  });
  return joint;
}

/** Two independent steps at once. The `inner` one has so many `states`, and its number varies fastest. */
export function together(outer: Moves, inner: Moves, states: number, onto = new Moves()): Moves {
  outer.each((from, to, chance) => {
    inner.each((now, then, change) => onto.add(from * states + now, to * states + then, chance * change));
  });
  return onto;
}
