/** The stationary distribution of the state of a finite queue, under the rules of one discipline. */
import { BandedChain } from "../../../numerics/markov/banded-chain.js";
import { longRun } from "../../../numerics/markov/gth.js";
import { type Pmf, plus, scaled, total, unit } from "../../../numerics/pmf/index.js";
import { type Ageing, ageing } from "./ageing.js";
import type { Cycle } from "./cycle.js";
import { afterService, type DisciplineRules } from "./discipline-rules.js";
import { type Moves, type State, StateSpace, type Visit } from "./state-space.js";
import type { TruncatedQueue } from "./truncation.js";

/** With several segments the chain embedded at service starts is solved as a dense one, so it must be smaller. */
const MOST_SEGMENTED_STATES = 3000;
const MOST_PLAIN_STATES = 50000;

export class QueueChain {
  /** The empty queue comes first. */
  readonly states: readonly State[];
  readonly ages: Ageing;
  /** Per service: the slots at each age of the service, by the state at their start. */
  readonly busy: readonly Pmf[];
  /** Per service: the slots without one. */
  readonly idle: number;
  private readonly accepted: readonly Map<string, Outcome>[];
  private readonly arrive: Moves;
  private readonly shortestFirst: readonly number[];

  constructor(
    rules: DisciplineRules,
    private readonly capacity: number,
    cycle: Cycle,
  ) {
    const { queue, arithmetic } = cycle;
    const isPlain = rules.empty.length === 1;
    this.accepted = acceptedByFreePlaces(rules, cycle);
    this.ages = ageing(queue.time, arithmetic);
    const space = new StateSpace(isPlain ? MOST_PLAIN_STATES : MOST_SEGMENTED_STATES, arithmetic.limit);
    space.numberOf(rules.empty);
    const [arrive, serve] = space.explore(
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
  arrivals(waiting: number, visit: Visit): void {
    for (const { counts, chance } of this.accepted[
      Math.min(this.capacity - waiting, this.accepted.length - 1)
    ].values())
      visit(counts, chance);
  }

  /** The law of the state just after a service has started. */
  private atStarts(serve: Moves, { arithmetic, vacation }: Cycle): Pmf {
    const { limit } = arithmetic;
    const size = this.states.length;
    const only = (state: number): Pmf => unit(size, state);
    const firstArrivals = scaled(this.arrive.apply(only(0)).fill(0, 0, 1), vacation.emptySlots);
    const chain = new BandedChain(size, size, size, limit);
    for (let from = 0; from < size; from++) {
      limit.spend(
        size * (20 + 8 * this.ages.ends.length) + 2 * this.arrive.targets.length,
        "the chain embedded at service starts",
      );
      const lastSlot = this.duringService(only(from)).reduce(
        (sum, states, age) => plus(sum, states, this.ages.ends[age]),
        new Float64Array(size),
      );
      const atEnd = this.arrive.apply(lastSlot);
      const next = serve.apply(plus(atEnd, firstArrivals, atEnd[0]).fill(0, 0, 1));
      for (let to = 0; to < size; to++) chain.add(from, to, next[to]);
    }
    return longRun(chain, limit);
  }

  private duringService(started: Pmf): Pmf[] {
    const { ends, goesOn } = this.ages;
    const last = ends.length - 1;
    const byAge: Pmf[] = [started.slice()];
    for (let age = 0; age < last; age++) byAge.push(scaled(this.arrive.apply(byAge[age]), goesOn[age]));
    if (goesOn[last] === 0) return byAge;
    // The last age repeats. The queue only grows during a service, so its slots follow by substitution.
    const slots = byAge[last];
    const { offsets, targets, chances } = this.arrive;
    for (const state of this.shortestFirst) {
      if (slots[state] === 0) continue;
      let leaving = 0;
      for (let move = offsets[state]; move < offsets[state + 1]; move++)
        if (targets[move] !== state) leaving += chances[move];
      slots[state] /= ends[last] + goesOn[last] * leaving;
      for (let move = offsets[state]; move < offsets[state + 1]; move++)
        if (targets[move] !== state) slots[targets[move]] += slots[state] * goesOn[last] * chances[move];
    }
    return byAge;
  }
}

interface Outcome {
  readonly counts: State;
  chance: number;
}

/** The law of the accepted arrivals, by free places. One place fewer rejects one more, chosen uniformly at random. */
function acceptedByFreePlaces(
  { groups }: DisciplineRules,
  { counts, arithmetic }: TruncatedQueue,
): Map<string, Outcome>[] {
  const record = (outcomes: Map<string, Outcome>, counts: State, chance: number): void => {
    arithmetic.limit.spend(1000, "the joint law of the classes");
    const outcome = outcomes.get(counts.join()) ?? { counts: [...counts], chance: 0 };
    outcome.chance += chance;
    outcomes.set(counts.join(), outcome);
  };
  const offered = new Map<string, Outcome>();
  counts.forEach(groups, (arrivals, chance) => chance > 0 && record(offered, arrivals, chance));
  const most = [...offered.values()].reduce((most, { counts }) => Math.max(most, total(counts)), 0);
  arithmetic.limit.hold(20 * most * offered.size, "the joint law of the classes");
  const byFreePlaces = [offered];
  for (let capacity = most - 1; capacity >= 0; capacity--) {
    const fewer = new Map<string, Outcome>();
    for (const { counts, chance } of byFreePlaces[byFreePlaces.length - 1].values()) {
      if (total(counts) <= capacity) record(fewer, counts, chance);
      else
        for (const [g, count] of counts.entries())
          if (count > 0) record(fewer, counts.with(g, count - 1), (chance * count) / (capacity + 1));
    }
    byFreePlaces.push(fewer);
  }
  return byFreePlaces.reverse();
}
