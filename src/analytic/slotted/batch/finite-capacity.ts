/** Finite capacity: the Markov chain of (queue, age of the open batch, arrival phase), embedded at the decisions. */
import { BandedChain } from "../../../numerics/markov/banded-chain.js";
import { closedClasses } from "../../../numerics/markov/gth.js";
import { mix, mixPairs, PmfSum } from "../../../numerics/pmf/index.js";
import { finiteSequence } from "../../../numerics/structured/geometric-tail.js";
import { type DecisionRates, slotsOf } from "./decisions.js";
import { type DecisionState, FiniteTransitions, type PmfsByAge } from "./finite-transitions.js";
import { padded, WHAT } from "./joint-pmf.js";
import type { BatchStation } from "./station.js";

export interface AgedDecisions extends DecisionRates {
  readonly idleByAge: PmfsByAge;
  /** `full`, by the age of the open batch that is left. */
  readonly fullByAge: PmfsByAge;
}

export function finiteDecisions(station: BatchStation): AgedDecisions {
  const space = new DecisionStates(station);
  const periods = new FiniteTransitions(station);
  // The first slot is idle whatever the rule.
  const start = new Float64Array(space.size);
  space.forEachState(periods.idleSlot({ waiting: 0, age: 0, phase: 0 }), 0, (to, mass) => {
    start[to] += mass;
  });
  const classes = closedClasses(movesOf(station, space, periods), station.limit, start);
  const slots = (stationary: Float64Array): number => slotsOf(station, decisionsAt(station, space, stationary));
  const rates = mixPairs(classes.map(({ weight, stationary }) => [stationary, weight / slots(stationary)]));
  return decisionsAt(station, space, rates);
}

function startChance(station: BatchStation, { waiting, age }: DecisionState): number {
  return waiting > 0 && age === station.timeout ? 1 : station.startChance(waiting);
}

function movesOf(station: BatchStation, space: DecisionStates, periods: FiniteTransitions): BandedChain {
  const chain = new BandedChain(space.size, space.span(station.max), space.span(periods.mostArrivals()), station.limit);
  for (const [from, state] of space.entries()) {
    const chance = startChance(station, state);
    if (chance < 1)
      space.forEachState(periods.idleSlot(state), 0, (to, mass) => chain.add(from, to, (1 - chance) * mass));
    if (chance === 0) continue;
    const size = Math.min(station.max, state.waiting);
    const { base, later } = periods.service({ ...state, waiting: state.waiting - size }, station.service(size));
    space.forEachState(later, base, (to, mass) => chain.add(from, to, chance * mass));
  }
  return chain;
}

function decisionsAt(station: BatchStation, space: DecisionStates, rates: Float64Array): AgedDecisions {
  const { phases, width, timeout = 0 } = station;
  const starts = new Float64Array(width);
  const [idle, full] = [0, 1].map(() => Array.from({ length: timeout + 1 }, () => new PmfSum()));
  for (const [from, state] of space.entries()) {
    const [at, chance] = [state.waiting * phases + state.phase, startChance(station, state)];
    if (at >= width) full[state.age].addOne(at - width, rates[from]);
    else {
      starts[at] += rates[from] * chance;
      idle[state.age].addOne(at, rates[from] * (1 - chance));
    }
  }
  const [idleByAge, fullByAge] = [idle, full].map((sums) => sums.map(({ masses }) => masses));
  const fullStarts = finiteSequence(padded(mix(fullByAge), phases));
  return { starts, idle: mix([new Float64Array(width), ...idleByAge]), full: fullStarts, idleByAge, fullByAge };
}

/** Numbers the states by queue, so that the chain is banded. */
class DecisionStates {
  readonly size: number;
  private readonly firsts: Float64Array;

  constructor(private readonly station: BatchStation) {
    station.limit.hold(20 * station.capacity * station.phases, WHAT);
    this.firsts = new Float64Array(station.capacity + 2);
    for (let waiting = 0; waiting <= station.capacity; waiting++) {
      this.firsts[waiting + 1] = this.firsts[waiting] + (this.lastAge(waiting) + 1) * station.phases;
    }
    this.size = this.firsts[station.capacity + 1];
  }

  /** The largest distance between the states of two queues that differ by this many customers. */
  span(customers: number): number {
    const last = this.firsts.length - 1;
    return this.firsts.reduce(
      (most, first, at) => Math.max(most, this.firsts[Math.min(last, at + customers + 1)] - first),
      0,
    );
  }

  *entries(): Generator<[number, DecisionState]> {
    const { capacity, phases, timeout = 0 } = this.station;
    for (let waiting = 0, number = 0; waiting <= capacity; waiting++) {
      const last = this.lastAge(waiting);
      for (let age = 0; age <= last; age++) {
        for (let phase = 0; phase < phases; phase++)
          yield [number++, { waiting, age: age < last ? age : timeout, phase }];
      }
    }
  }

  /** Calls `add` for each state of a law whose queues are counted from `base`. */
  forEachState(later: PmfsByAge, base: number, add: (state: number, mass: number) => void): void {
    const { phases, limit } = this.station;
    for (const [age, law = new Float64Array(0)] of later.entries()) {
      limit.spend(15 * law.length, WHAT);
      for (let at = 0; at < law.length; at++) {
        if (law[at] === 0) continue;
        const waiting = base + Math.floor(at / phases);
        add(Math.min(this.firsts[waiting] + age * phases, this.firsts[waiting + 1] - phases) + (at % phases), law[at]);
      }
    }
  }

  /** From this age on, the open batch is overdue by the time that the closed ones are served. */
  private lastAge(waiting: number): number {
    const { max, threshold, timeout, service } = this.station;
    const open = waiting % max;
    if (timeout === undefined || open === 0 || open >= threshold) return 0;
    return Math.max(0, timeout - Math.floor(waiting / max) * service(max).time.min);
  }
}
