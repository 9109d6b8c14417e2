/** The stationary distribution of the state of a finite queue, under the rules of one discipline. */

import { BandedChain } from "../../../numerics/markov/banded-chain.js";
import { longRun } from "../../../numerics/markov/gth.js";
import type { SparseRows } from "../../../numerics/markov/sparse.js";
import { StateSpace, StateWeights, type Visit, type Weighted } from "../../../numerics/markov/state-space.js";
import { addScaled } from "../../../numerics/matrix.js";
import { mix, type Pmf, plus, scaled, total, unit } from "../../../numerics/pmf/index.js";
import type { WorkLimit } from "../../../numerics/work-limit.js";
import { type DiscretePhaseType, discretePhaseType } from "../../shared/phase-type/discrete.js";
import { ABSORBED } from "../../shared/phase-type/phases.js";
import type { Cycle } from "./cycle.js";
import { afterService, type DisciplineRules, type State } from "./discipline-rules.js";
import type { TruncatedQueue } from "./truncation.js";

/** With several segments the chain embedded at service starts is solved as a dense one, so it must be smaller. */
const MOST_SEGMENTED_STATES = 3000;
const MOST_PLAIN_STATES = 50000;
/** The operations in looking up a state. */
export const LOOKUP_COST = 300;

export class QueueChain {
  /** The empty queue comes first. */
  readonly states: readonly State[];
  private readonly service: DiscretePhaseType;
  /** Per service: the slots at each phase of the service, by the state at their start. */
  readonly busy: readonly Pmf[];
  /** Per service: the slots without one. */
  readonly idle: number;
  private readonly accepted: readonly Weighted<State>[][];
  private readonly limit: WorkLimit;
  private readonly arrive: SparseRows;
  private readonly shortestFirst: readonly number[];

  constructor(
    rules: DisciplineRules,
    private readonly capacity: number,
    cycle: Cycle,
  ) {
    const { queue, arithmetic } = cycle;
    const isPlain = rules.empty.length === 1;
    this.accepted = acceptedByFreePlaces(rules, cycle);
    this.service = discretePhaseType(queue.time, arithmetic.floor);
    this.limit = arithmetic.limit;
    const space = new StateSpace<State>(String, isPlain ? MOST_PLAIN_STATES : MOST_SEGMENTED_STATES, LOOKUP_COST);
    space.numberOf(rules.empty);
    const [arrive, serve] = space.explore(
      space.states,
      this.limit,
      (state, visit) => this.arrivals(total(state), (counts, chance) => visit(rules.admit(state, counts), chance)),
      (state, visit) => visit(afterService(state), 1),
    );
    this.states = space.states;
    this.arrive = arrive;
    const lengths = this.states.map(total);
    this.shortestFirst = [...lengths.keys()].sort((a, b) => lengths[a] - lengths[b]);
    const started = isPlain
      ? Float64Array.from(lengths, (length) => cycle.leftWaiting[length] ?? 0)
      : this.atStarts(serve, cycle);
    this.busy = this.duringService(started);
    this.idle = cycle.cyclesPerService * cycle.vacation.emptySlots;
  }

  /** Visits the accepted arrivals of a slot that begins with so many waiting. */
  arrivals(waiting: number, visit: Visit<State>): void {
    const free = Math.min(this.capacity - waiting, this.accepted.length - 1);
    for (const [counts, chance] of this.accepted[free]) visit(counts, chance);
  }

  /** The law of the state just after a service has started. */
  private atStarts(serve: SparseRows, { arithmetic, vacation }: Cycle): Pmf {
    const { limit } = arithmetic;
    const size = this.states.length;
    const only = (state: number): Pmf => unit(size, state);
    const firstArrivals = scaled(this.arrive.step(only(0), limit).fill(0, 0, 1), vacation.emptySlots);
    const chain = new BandedChain(size, size, size, limit);
    for (let from = 0; from < size; from++) {
      limit.spend(
        size * (20 + 8 * this.service.phases.length) + 2 * this.arrive.targets.length,
        "the chain embedded at service starts",
      );
      const atEnd = this.arrive.step(mix(this.duringService(only(from)), this.service.ends), limit);
      const next = serve.step(plus(atEnd, firstArrivals, atEnd[0]).fill(0, 0, 1), limit);
      for (let to = 0; to < size; to++) chain.add(from, to, next[to]);
    }
    return longRun(chain, limit);
  }

  private duringService(started: Pmf): Pmf[] {
    const { phases, initial } = this.service;
    const byPhase: Pmf[] = phases.map(() => new Float64Array(started.length));
    for (const [phase, chance] of initial) addScaled(byPhase[phase], started, chance);
    const { offsets, targets, values } = this.arrive;
    for (let phase = phases.length - 1; phase >= 0; phase--) {
      const [{ stays, leaves, next }, slots] = [phases[phase], byPhase[phase]];
      // The queue only grows during a service, so the slots in a phase that repeats follow by substitution.
      for (const state of stays > 0 ? this.shortestFirst : []) {
        if (slots[state] === 0) continue;
        let leaving = 0;
        for (let n = offsets[state]; n < offsets[state + 1]; n++) if (targets[n] !== state) leaving += values[n];
        slots[state] /= leaves + stays * leaving;
        for (let n = offsets[state]; n < offsets[state + 1]; n++)
          if (targets[n] !== state) slots[targets[n]] += slots[state] * stays * values[n];
      }
      if (next !== ABSORBED) addScaled(byPhase[next], this.arrive.step(slots, this.limit), leaves);
    }
    return byPhase;
  }
}

/** The law of the accepted arrivals, by free places. One place fewer rejects one more, chosen uniformly at random. */
function acceptedByFreePlaces(
  { groups }: DisciplineRules,
  { counts, arithmetic }: TruncatedQueue,
): Weighted<State>[][] {
  let law = new StateWeights<State>(String);
  const record = (counts: State, chance: number): void => {
    arithmetic.limit.spend(1000, "the joint law of the classes");
    law.add(counts, chance);
  };
  counts.forEach(groups, (arrivals, chance) => chance > 0 && record([...arrivals], chance));
  const byFreePlaces = [law.list()];
  const most = byFreePlaces[0].reduce((most, [counts]) => Math.max(most, total(counts)), 0);
  arithmetic.limit.hold(20 * most * byFreePlaces[0].length, "the joint law of the classes");
  for (let free = most - 1; free >= 0; free--) {
    law = new StateWeights<State>(String);
    for (const [counts, chance] of byFreePlaces[byFreePlaces.length - 1]) {
      if (total(counts) <= free) record(counts, chance);
      else
        for (const [g, count] of counts.entries())
          if (count > 0) record(counts.with(g, count - 1), (chance * count) / (free + 1));
    }
    byFreePlaces.push(law.list());
  }
  return byFreePlaces.reverse();
}
