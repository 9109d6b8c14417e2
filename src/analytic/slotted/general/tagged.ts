/** The laws of `wait` and `delay` under FIFO, by following a tagged customer from the slot of its arrival. */

import { tails, total } from "../../../numerics/pmf/index.js";
import { OverWorkLimit, type WorkLimit } from "../../../numerics/work-limit.js";
import type { CyclePhase } from "../../../scenario/measures/measure.js";
import type { Marking } from "./admission.js";
import type { Passage } from "./dormancy.js";
import { Drain } from "./drain.js";
import { OVER } from "./duration.js";
import { overLine } from "./line.js";
import { Moves, SPARSE } from "./moves.js";
import type { Steady } from "./steady.js";
import { Waking } from "./waking.js";

/** Accepted customers per slot, by the slots that they take. */
export interface Flow {
  readonly masses: Float64Array;
  /** Those whom the computation gave up on. They would have waited long. */
  readonly dropped: number;
}

export interface Waits extends Flow {
  /** `[wait × line states + state]`: jointly with the state of the line in the first slot of service. */
  readonly starts: readonly number[];
}

/** Of the marked customers who arrive in a slot of this `phase`, or of any. */
export function waitsOf(
  steady: Steady,
  marking: Marking,
  phase: CyclePhase | undefined,
  depth: number,
  limit: WorkLimit,
): Waits {
  const { modes, line, pace, rate, service } = steady;
  const visits = dormantVisits(steady, phase);
  const length = longestAhead(steady, depth);
  const drain = new Drain(steady, length, limit);
  const waking = modes && visits.length > 0 ? new Waking(steady, modes, visits, marking, limit) : undefined;
  const slots = length * pace + service.phases.length;
  const cost =
    slots * (drain.overhead + (drain.cost * length) / 2) + (waking ? waking.cost * slotsAsleep(steady, depth) : 0);
  if (cost > limit.remaining) {
    throw new OverWorkLimit(
      `following a customer past up to ${length} others, for some ${Math.round(slots)} slots, needs more work than the solver's work limit`,
    );
  }
  limit.spend(
    steady.awake.length * steady.chain.phases * (4 * Math.min(steady.room, steady.source.moves.length) + 30),
    "finding who is ahead of a customer",
  );
  enter(drain, steady, marking, phase);
  const faint = (depth * Math.min(rate, 1 / pace)) / (10 * length);
  const starts: number[] = [];
  const masses: number[] = [];
  const isAsleep = (): boolean => waking !== undefined && waking.remaining > depth;
  do {
    drain.advance();
    if (isAsleep()) waking?.step((state, ahead, mass) => drain.add(state, ahead, mass));
    const started = drain.start(faint);
    for (let state = 0; state < line.states; state++) starts.push(started[state]);
    masses.push(total(started));
  } while (!drain.isEmpty || isAsleep());
  return { starts, masses: Float64Array.from(masses), dropped: drain.dropped + (waking?.remaining ?? 0) * rate };
}

/** Adds the customer's own service, which begins with the line as the wait left it. */
export function delaysOf(
  { service, line }: Steady,
  { starts, masses, dropped }: Waits,
  depth: number,
  limit: WorkLimit,
): Flow {
  const done = service.phases.length;
  const progress = new Moves();
  for (const [phase, { stays, leaves, next }] of service.phases.entries()) {
    progress.add(phase, phase, stays);
    progress.add(phase, next === OVER ? done : next, leaves);
  }
  const slot = overLine(progress, done, line);
  const faint = depth * total(masses);
  const delays = [0];
  let [serving, spare] = [0, 1].map(() => new Float64Array((done + 1) * line.states));
  for (let time = 0; time < masses.length || total(serving) > faint; time++) {
    limit.spend(SPARSE * slot.size + 3 * serving.length + 100, "following a customer through its service");
    for (let state = 0; time < masses.length && state < line.states; state++) {
      for (const [phase, chance] of service.entries[1])
        serving[phase * line.states + state] += chance * starts[time * line.states + state];
    }
    slot.push(serving, spare.fill(0));
    [serving, spare] = [spare, serving];
    delays.push(total(serving.subarray(done * line.states)));
    serving.fill(0, done * line.states);
  }
  return { masses: Float64Array.from(delays), dropped: dropped + total(serving) };
}

/** Puts in the marked customers who arrive while the servers are not dormant, as their slot begins. */
function enter(
  drain: Drain,
  { awake, source, line, room, chain }: Steady,
  { places }: Marking,
  phase: CyclePhase | undefined,
): void {
  const states = chain.phases / source.phases;
  const masses = new Float64Array(source.moves.length);
  for (const [queue, shares] of awake.entries()) {
    const most = Math.min(room - queue, masses.length);
    for (let state = 0; state < states; state++) {
      if (phase !== undefined && phase !== (state < line.states ? "empty" : "busy")) continue;
      masses.fill(0);
      for (let from = 0; from < source.phases; from++) {
        const [share, marked] = [shares[state * source.phases + from], places[from]];
        if (share > 0) for (let place = 0; place < most; place++) masses[place] += share * marked[place];
      }
      for (let place = 0; place < most; place++) drain.add(state, queue + place, masses[place]);
    }
  }
}

function dormantVisits({ dormant }: Steady, phase: CyclePhase | undefined): Passage["visits"] {
  if (!dormant || phase === "busy") return [];
  if (phase === "empty") return dormant.visits.slice(0, 1);
  return phase ? [new Map(), ...dormant.visits.slice(1)] : dormant.visits;
}

/** Hardly anybody has this many waiting ahead. */
function longestAhead({ awake, dormant, source, room, rate }: Steady, depth: number): number {
  const shares = Array.from({ length: Math.max(awake.length, dormant?.visits.length ?? 0) }, (_, queue) =>
    total([awake[queue] ?? [], ...(dormant?.visits[queue]?.values() ?? [])].map(total)),
  );
  const queue = tails(shares).findIndex((above) => above <= depth * Math.min(1, rate));
  return Math.min(room, queue + source.moves.length);
}

/** A guess at the slots after which nearly every dormant stretch has ended. */
function slotsAsleep({ modes, rate }: Steady, depth: number): number {
  if (!modes) return 0;
  const oldest = modes.list.reduce((age, mode) => Math.max(age, mode.age), 0);
  return oldest > 0 || modes.enough === 1 ? oldest + 1 : (modes.enough - Math.log(depth)) / rate;
}
