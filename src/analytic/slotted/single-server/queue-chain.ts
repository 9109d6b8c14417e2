/** The steady state of a line with finite room, under the rules of one discipline. */
import { BandedChain } from "../../../numerics/markov/banded-chain.js";
import { longRun } from "../../../numerics/markov/gth.js";
import { type Pmf, plus, scaled, total, unit } from "../../../numerics/pmf/index.js";
import { type Ageing, ageing } from "./ageing.js";
import type { Cycle } from "./cycle.js";
import { afterService, type DisciplineRules } from "./discipline-rules.js";
import { type Moves, type State, StateSpace, type Visit } from "./state-space.js";
import type { TruncatedQueue } from "./truncation.js";

/** The chain at service starts is solved as a dense one. */
const MOST_MIXED_LINES = 3000;
const MOST_PLAIN_LINES = 50000;

export class QueueChain {
  /** The empty line comes first. */
  readonly lines: readonly State[];
  readonly ages: Ageing;
  /** Per service: the slots at each age of the service, by the line at their start. */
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
    const { queue, arithmetic } = cycle.truncated;
    const isPlain = rules.empty.length === 1;
    this.accepted = acceptedByFreePlaces(rules, cycle.truncated);
    this.ages = ageing(queue.time, arithmetic);
    const space = new StateSpace(isPlain ? MOST_PLAIN_LINES : MOST_MIXED_LINES, arithmetic.limit);
    space.numberOf(rules.empty);
    const [arrive, serve] = space.explore(
      (line, visit) => this.arrivals(total(line), (counts, chance) => visit(rules.admit(line, counts), chance)),
      (line, visit) => visit(afterService(line), 1),
    );
    this.lines = space.states;
    this.arrive = arrive;
    const lengths = this.lines.map(total);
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

  /** The law of the line just after a service has started. */
  private atStarts(serve: Moves, { truncated, vacation }: Cycle): Pmf {
    const { limit } = truncated.arithmetic;
    const size = this.lines.length;
    const only = (line: number): Pmf => unit(size, line);
    const firstArrivals = scaled(this.arrive.apply(only(0)).fill(0, 0, 1), vacation.emptySlots);
    const chain = new BandedChain(size, size, size, limit);
    for (let from = 0; from < size; from++) {
      limit.spend(
        size * (20 + 8 * this.ages.ends.length) + 2 * this.arrive.targets.length,
        "the line at the starts of services",
      );
      const lastSlot = this.duringService(only(from)).reduce(
        (sum, lines, age) => plus(sum, lines, this.ages.ends[age]),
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
    // The last age repeats. Lines only grow during a service, so its slots follow by substitution.
    const slots = byAge[last];
    const { offsets, targets, chances } = this.arrive;
    for (const line of this.shortestFirst) {
      if (slots[line] === 0) continue;
      let leaving = 0;
      for (let move = offsets[line]; move < offsets[line + 1]; move++)
        if (targets[move] !== line) leaving += chances[move];
      slots[line] /= ends[last] + goesOn[last] * leaving;
      for (let move = offsets[line]; move < offsets[line + 1]; move++)
        if (targets[move] !== line) slots[targets[move]] += slots[line] * goesOn[last] * chances[move];
    }
    return byAge;
  }
}

interface Outcome {
  readonly counts: State;
  chance: number;
}

/** By the places free: the law of the accepted arrivals. One place fewer turns away one of them, chosen uniformly. */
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
