/** The steady state of a walk with phases whose lowest levels have moves of their own. */

import { solve } from "../lu.js";
import { addRows, addScaled, columnsOf, identity, row, vectorTimes } from "../matrix.js";
import { mix, narrowed, total } from "../pmf/index.js";
import { ARRAY_COST, Unsolved, type WorkLimit } from "../work-limit.js";
import { type BoundedWalk, groundsOf } from "./boundary.js";
import { type Ladder, ladderOf } from "./ladder-heights.js";
import { noArrivals, sumOfCoefficients } from "./matrix-series.js";

const WHAT = "listing the queue's lengths";
/** How closely the levels must follow one ratio, and that ratio account for the mass beyond, to end the list. */
const GEOMETRIC = 1e-11;

export interface Levels {
  readonly phases: number;
  /** Entry level × phases + phase, for the levels up to `last`. */
  readonly masses: Float64Array;
  readonly last: number;
  /** Each later level is this times the one before; 0 if their mass is negligible. */
  readonly ratio: number;
}

export function steadyLevels(given: BoundedWalk, cutOff: number, limit: WorkLimit): Levels {
  const walk = withoutRareSteps(given, cutOff);
  const ladder = ladderOf(walk, cutOff, limit);
  const stay = timeAbove(ladder, limit);
  const size = walk.boundary * stay.length;
  const grounds = groundsOf(walk, ladder.falls, limit);
  const start = mix(
    grounds.map(({ shares }) => shares),
    grounds.map(({ weight, shares }) => weight / (1 + massBeyond(shares.subarray(size), stay))),
  );
  return climb(start, walk.boundary, ladder, stay, cutOff, limit);
}

/** With many servers, the steps that matter are far shorter than those that can happen. One each way always stays. */
function withoutRareSteps(walk: BoundedWalk, cutOff: number): BoundedWalk {
  const { steps, down, widest } = walk;
  const phases = steps.rows;
  let [from, to] = [(down - 1) * phases, (down + 2) * phases];
  for (let i = 0; i < phases; i++) {
    const { first, masses } = narrowed({ first: 0, masses: row(steps, i) }, cutOff, phases);
    [from, to] = [Math.min(from, first), Math.max(to, first + masses.length)];
  }
  return {
    ...walk,
    steps: columnsOf(steps, from, to),
    down: down - from / phases,
    widest: Math.max(widest, to) - from,
    movesFrom: (level) => columnsOf(walk.movesFrom(level), from, Math.max(widest, to)),
  };
}

/** The mean steps from each phase until the walk goes lower. */
function timeAbove({ rises, returns }: Ladder, limit: WorkLimit): Float64Array {
  const phases = returns.rows;
  const system = identity(phases);
  addScaled(system.data, returns.data, -1);
  addScaled(system.data, sumOfCoefficients(rises, phases).data, -1);
  const steps = solve(system, noArrivals(phases), limit).data;
  if (!steps.every((mean) => mean > 0.5)) throw new Unsolved("the queue is too close to instability");
  return steps;
}

function massBeyond(inflows: Float64Array, stay: Float64Array): number {
  let mass = 0;
  for (let at = 0; at < inflows.length; at++) mass += inflows[at] * stay[at % stay.length];
  return mass;
}

/** Level after level, without subtraction, until what is left is negligible or geometric. */
function climb(
  start: Float64Array,
  boundary: number,
  { rises, visits }: Ladder,
  stay: Float64Array,
  cutOff: number,
  limit: WorkLimit,
): Levels {
  const phases = visits.rows;
  const reach = rises.columns / phases;
  let masses = start;
  for (let last = boundary - 1, added = 8; ; added = Math.ceil((last - boundary) / 4) + 8) {
    limit.hold(5 * (last + added + reach) * phases, WHAT);
    limit.spend(4 * masses.length + added * (phases ** 2 + 2 * ARRAY_COST), WHAT);
    const longer = new Float64Array((last + 1 + added + reach) * phases);
    longer.set(masses);
    masses = longer;
    for (const end = last + added; last < end; last++) {
      const at = (last + 1) * phases;
      masses.set(vectorTimes(masses.subarray(at, at + phases), visits), at);
      limit.spend(addRows(masses, at + phases, masses, at, rises, 0, phases), WHAT);
    }
    const listed = { phases, masses: masses.subarray(0, (last + 1) * phases), last };
    const beyond = massBeyond(masses.subarray(listed.masses.length), stay);
    if (beyond <= cutOff) return { ...listed, ratio: 0 };
    const ratio = beyond / (beyond + total(listed.masses.subarray(-phases)));
    const window = Math.max(reach, added);
    if (last - window >= boundary && isGeometric({ ...listed, ratio }, window)) return { ...listed, ratio };
  }
}

function isGeometric({ phases, masses, last, ratio }: Levels, window: number): boolean {
  const top = masses.subarray(-phases);
  for (let back = window; back > 0; back--) {
    const decay = ratio ** back;
    for (let phase = 0; phase < phases; phase++) {
      const error = Math.abs(masses[(last - back) * phases + phase] * decay - top[phase]);
      if (!(error <= GEOMETRIC * top[phase])) return false;
    }
  }
  return true;
}
