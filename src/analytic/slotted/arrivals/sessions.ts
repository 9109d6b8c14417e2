/** Sessions as an arrival process whose phase is the crowd of sessions carried into a slot. */
import { distribution } from "../../../distributions/index.js";
import { lazyBy } from "../../../numerics/lazy.js";
import { longRun } from "../../../numerics/markov/gth.js";
import { type SparseMatrix, termOf } from "../../../numerics/markov/sparse.js";
import { addScaled, row, zeros } from "../../../numerics/matrix.js";
import { convolve, total, trim, unit } from "../../../numerics/pmf/index.js";
import { Unsolved, type WorkLimit } from "../../../numerics/work-limit.js";
import type { SessionType } from "../../../scenario/model/model.js";
import {
  advanced,
  type Crowd,
  type Crowds,
  headcount,
  include,
  joined,
  keyOf,
  reinforced,
  surely,
} from "../../shared/phase-type/counts.js";
import { ABSORBED, discretePhaseType, type Entry } from "../../shared/phase-type/discrete.js";
import type { SparseDbmap } from "./source.js";

const MOST_PHASES = 500;
/** The work of filing one outcome under its key, in multiply-adds. */
const LOOKUP_COST = 600;

/** A crowd for each type. */
type State = readonly Crowd[];

/** The sessions that go on after a slot, and `packets[k]`: the chance of that together with k packets in the slot. */
interface Outcome<T> {
  readonly after: T;
  readonly key: string;
  readonly packets: Float64Array;
  readonly chance: number;
}

/** The phases are found by growth: those are added that the chain so far enters often enough, until none is left. */
export function sessionSource(types: readonly SessionType[], cutOff: number, limit: WorkLimit): SparseDbmap {
  const negligible = cutOff / 100;
  const kinds = types.map((type) => new SessionsOfType(type, negligible, limit));
  const numbers = new Map<string, number>();
  const rows: Outcome<State>[][] = [];
  const admit = (state: State): void => {
    numbers.set(state.map((crowd) => `${keyOf(crowd)}|`).join(""), rows.length);
    rows.push(combined(kinds, state, negligible, limit));
  };
  admit(types.map(() => []));
  for (;;) {
    const { outside, shares } = escapes(rows, numbers, limit);
    const wanted = outside.filter(({ flow }) => flow > cutOff / 10);
    if (wanted.length === 0) {
      const leak = total(outside.map(({ flow }) => flow));
      const dropped = total(
        rows.map((outcomes, phase) => shares[phase] * outcomes.length * 4 * types.length * negligible),
      );
      return assembled(rows, numbers, leak + dropped + cutOff);
    }
    if (rows.length + wanted.length > MOST_PHASES) {
      throw new Unsolved(`its Markov chain would need more than ${MOST_PHASES} phases for the active sessions alone`);
    }
    for (const { state } of wanted) admit(state);
  }
}

/** How often the chain on the known phases tries to enter each other one. It stays where it is instead. */
function escapes(
  rows: readonly Outcome<State>[][],
  numbers: ReadonlyMap<string, number>,
  limit: WorkLimit,
): { outside: { state: State; flow: number }[]; shares: Float64Array } {
  const moves = zeros(rows.length);
  for (const [from, outcomes] of rows.entries()) {
    for (const { key, chance } of outcomes) row(moves, from)[numbers.get(key) ?? from] += chance;
  }
  const shares = longRun(moves, limit);
  const outside = new Map<string, { state: State; flow: number }>();
  for (const [from, outcomes] of rows.entries()) {
    for (const { key, after, chance } of outcomes) {
      if (!numbers.has(key))
        outside.set(key, { state: after, flow: (outside.get(key)?.flow ?? 0) + shares[from] * chance });
    }
  }
  return { outside: [...outside.values()], shares };
}

function assembled(rows: readonly Outcome<State>[][], numbers: ReadonlyMap<string, number>, cut: number): SparseDbmap {
  const moves: SparseMatrix[] = [];
  for (const [from, outcomes] of rows.entries()) {
    const byTarget = new Map<number, Float64Array>();
    for (const { key, packets } of outcomes) {
      const to = numbers.get(key) ?? from;
      byTarget.set(to, plus(byTarget.get(to), packets, 1));
    }
    for (const [to, packets] of byTarget)
      for (const [count, chance] of packets.entries()) termOf(moves, count).add(from, to, chance);
  }
  return { phases: rows.length, moves, start: unit(rows.length, 0), cut };
}

function combined(
  kinds: readonly SessionsOfType[],
  state: State,
  negligible: number,
  limit: WorkLimit,
): Outcome<State>[] {
  let outcomes: Outcome<State>[] = [{ after: [], key: "", packets: Float64Array.of(1), chance: 1 }];
  for (const [type, kind] of kinds.entries()) {
    const own = kind.outcomes(state[type]);
    outcomes = outcomes.flatMap((others) => {
      const likely = own.filter(({ chance }) => chance * others.chance > negligible);
      limit.spend(LOOKUP_COST * likely.length, "the chain of the active sessions");
      return likely.map(({ after, key, packets, chance }) => ({
        after: [...others.after, after],
        key: `${others.key}${key}|`,
        packets: trim(convolve(others.packets, packets, limit), negligible),
        chance: chance * others.chance,
      }));
    });
  }
  return outcomes;
}

function plus(sum: Float64Array | undefined, term: Float64Array, weight: number): Float64Array {
  const longer = sum && sum.length >= term.length ? sum : new Float64Array(term.length);
  if (sum && longer !== sum) longer.set(sum);
  addScaled(longer, term, weight);
  return longer;
}

/** One type of session. */
class SessionsOfType {
  readonly outcomes: (carried: Crowd) => Outcome<Crowd>[];
  private readonly bandwidth: Float64Array;
  /** By the number of sessions that send: the law of their packets. */
  private readonly sent: Float64Array[] = [Float64Array.of(1)];

  constructor(
    { starts, length, bandwidth }: SessionType,
    private readonly negligible: number,
    private readonly limit: WorkLimit,
  ) {
    this.bandwidth = distribution(bandwidth).pmf(negligible, limit);
    const { phases, initial } = discretePhaseType(length, negligible);
    const afterFirstSlot = initial.flatMap(([phase, chance]): Entry[] => [
      [phases[phase].stays > 0 ? phase : ABSORBED, chance * phases[phase].stays],
      [phases[phase].next, chance * phases[phase].leaves],
    ]);
    const fresh = this.newcomers(distribution(starts).pmf(negligible, limit), afterFirstSlot);
    this.outcomes = lazyBy((carried: Crowd) => this.merged(carried, advanced(carried, phases), fresh), keyOf);
  }

  /** What the sessions that start in a slot send in it, and leave behind. */
  private newcomers(starts: Float64Array, entries: readonly Entry[]): Outcome<Crowd>[] {
    const found = new Map<string, { after: Crowd; packets: Float64Array }>();
    let law = surely([]);
    for (let count = 0; count < starts.length; count++) {
      for (const [key, { crowd, chance }] of law) {
        const weight = starts[count] * chance;
        if (weight > 0)
          found.set(key, { after: crowd, packets: plus(found.get(key)?.packets, this.packets(count), weight) });
      }
      if (count + 1 === starts.length) break;
      this.limit.spend(LOOKUP_COST * law.size * entries.length, "the chain of the active sessions");
      const further = total(starts.subarray(count + 1));
      law = new Map(
        [...reinforced(law, entries)].filter(([, { chance }]) => chance * further > this.negligible / starts.length),
      );
    }
    return this.listed(found);
  }

  private merged(carried: Crowd, survivors: Crowds, fresh: readonly Outcome<Crowd>[]): Outcome<Crowd>[] {
    const found = new Map<string, { after: Crowd; packets: Float64Array }>();
    for (const newcomers of fresh) {
      const packets = convolve(newcomers.packets, this.packets(headcount(carried)), this.limit);
      const law: Crowds = new Map();
      for (const { crowd, chance } of survivors.values()) {
        if (chance * newcomers.chance <= this.negligible) continue;
        include(
          law,
          newcomers.after.reduce((all, [phase, members]) => joined(all, phase, members), crowd),
          chance,
        );
      }
      this.limit.spend(law.size * (2 * LOOKUP_COST + packets.length), "the chain of the active sessions");
      for (const [key, { crowd, chance }] of law)
        found.set(key, { after: crowd, packets: plus(found.get(key)?.packets, packets, chance) });
    }
    return this.listed(found);
  }

  private listed(found: ReadonlyMap<string, { after: Crowd; packets: Float64Array }>): Outcome<Crowd>[] {
    return [...found].map(([key, { after, packets }]) => ({
      after,
      key,
      packets: trim(packets, this.negligible),
      chance: total(packets),
    }));
  }

  private packets(sessions: number): Float64Array {
    for (let known = this.sent.length; known <= sessions; known++) {
      this.sent.push(trim(convolve(this.sent[known - 1], this.bandwidth, this.limit), this.negligible));
    }
    return this.sent[sessions];
  }
}
