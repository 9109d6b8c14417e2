/** The marginal distributions of a station's state: over time, at arrivals and at the ends of services. */

import type { StateShares } from "../../../../numerics/markov/truncation.js";
import { addScaled } from "../../../../numerics/matrix.js";
import { copiedInto, PmfSum, tails, total } from "../../../../numerics/pmf/index.js";
import type { WorkLimit } from "../../../../numerics/work-limit.js";
import { ABSORBED } from "../../../shared/phase-type/phases.js";
import { type Entry, NONE, OFF } from "./state.js";
import type { Flow, StationSystem, Stream, SystemState } from "./system.js";

export const COUNTS = ["system", "queue", "serving", "orbit", "batchSize", "leftBehind"] as const;
export type CountedQuantity = (typeof COUNTS)[number];

/** The mean numbers of the customers of one kind, and their rates of leaving. */
export interface KindMeans {
  queue: number;
  serving: number;
  /** Those who have never been in service. */
  fresh: number;
  /** The servers that they occupy. */
  busy: number;
  served: number;
  abandoned: number;
}

/** The rates of first attempts and of retrials, and of those of them that are refused. */
export interface FlowRates {
  offered: number;
  blocked: number;
  retried: number;
  blockedAgain: number;
}

export interface StationMarginals {
  /** Shares of time or, for what is seen at events, their rates. */
  readonly counts: Record<CountedQuantity, PmfSum>;
  /** By stream: the rate of first attempts, by the number already present. */
  readonly found: readonly PmfSum[];
  /** The rate of admissions, likewise. */
  readonly admitted: PmfSum;
  readonly kinds: readonly KindMeans[];
  readonly flows: ReadonlyMap<Flow, FlowRates>;
  readonly asleep: number;
  /** The mean number of servers under repair. */
  readonly down: number;
}

export function stationMarginals(
  system: StationSystem,
  shares: StateShares<SystemState>,
  limit: WorkLimit,
): StationMarginals {
  const { station, streams, model } = system;
  const counts = Object.fromEntries(COUNTS.map((name) => [name, new PmfSum()])) as StationMarginals["counts"];
  const kinds = station.kinds.map(
    (): KindMeans => ({ queue: 0, serving: 0, fresh: 0, busy: 0, served: 0, abandoned: 0 }),
  );
  const flows = new Map(system.flows.map((flow) => [flow, { offered: 0, blocked: 0, retried: 0, blockedAgain: 0 }]));
  const admitted = new PmfSum();
  /** By stream, and by the number at which the station is full: the rate of groups, by the number present. */
  const arrivals = streams.map(() => new Map<number, PmfSum>());
  const arrivalRates = streams.map(({ arriving }) => arriving.map((moves) => total(moves.map(([, rate]) => rate))));
  let [asleep, down] = [0, 0];
  shares.forEach((state, share) => {
    const { present, waiting, serving, mode, entries, counts: numbers } = state.station;
    counts.system.addOne(present, share);
    counts.queue.addOne(waiting, share);
    counts.serving.addOne(serving, share);
    counts.orbit.addOne(system.orbit(state), share);
    if (model.server.activation ? mode === OFF : present === 0) asleep += share;
    const fullAt = station.fullAt(state.station);
    for (const stream of streams) {
      const { index } = stream;
      const rates = arrivals[index].get(fullAt) ?? new PmfSum();
      rates.addOne(present, share * arrivalRates[index][state.outside[index]] * system.rateFactor(state, stream));
      arrivals[index].set(fullAt, rates);
    }
    for (const [flow, rates] of model.queue.retry ? flows : []) {
      const [again, admission] = [
        share * system.orbit(state, [flow]) * system.retryRate,
        system.admission(state, flow),
      ];
      rates.retried += again;
      rates.blockedAgain += again * (1 - admission);
      admitted.addOne(present, again * admission);
    }
    const [pace, occupancy] = [station.paceIn(state.station), station.occupancyIn(state.station)];
    for (let at = 0; at < entries.length; at++) {
      const { kind, size, started, phase, server } = entries[at];
      const number = share * numbers[at];
      if (server !== NONE && station.servers.phases[server].down) down += number;
      if (kind === NONE) continue;
      const exit =
        phase === NONE ? 0 : (station.table.phases[phase].moves.find(([next]) => next === ABSORBED)?.[1] ?? 0);
      const [means, ends] = [kinds[kind], number * pace(entries[at]) * exit];
      if (!started) means.fresh += number;
      if (server === NONE) {
        means.queue += number;
        means.abandoned += ends;
      } else {
        means.serving += number * size;
        means.busy += number * occupancy(entries[at]);
        means.served += ends * size;
        counts.batchSize.addOne(size, ends);
        counts.leftBehind.addOne(waiting, ends);
      }
    }
  });

  const found = streams.map((stream) => {
    const sum = new PmfSum();
    for (const [fullAt, groups] of arrivals[stream.index]) {
      const seen = oneByOne(stream, fullAt, groups.masses, limit);
      sum.add(seen);
      for (const flow of stream.flows) {
        const rates = flows.get(flow) as FlowRates;
        for (let present = 0; present < seen.length; present++) {
          const [rate, admission] = [flow.share * seen[present], present < fullAt ? flow.join(present) : 0];
          rates.offered += rate;
          rates.blocked += rate * (1 - admission);
          admitted.addOne(present, rate * admission);
        }
      }
    }
    return sum;
  });
  return { counts, found, admitted, kinds, flows, asleep, down };
}

/** What the members of groups find, from what their first members do: also the earlier ones that were admitted. */
function oneByOne({ sizes, flows }: Stream, fullAt: number, first: Float64Array, limit: WorkLimit): Float64Array {
  if (sizes.length === 2) return first;
  const seen = copiedInto(
    new Float64Array(Math.max(first.length, Math.min(fullAt + 1, first.length + sizes.length))),
    first,
  );
  limit.spend(4 * seen.length * sizes.length, "following the members of a group");
  const admission = seen.map((_, present) =>
    present < fullAt ? total(flows.map(({ share, join }) => share * join(present))) : 0,
  );
  const found = new Float64Array(seen.length);
  for (const more of tails(sizes)) {
    addScaled(found, seen, more);
    for (let present = seen.length - 1; present >= 0; present--)
      seen[present] =
        seen[present] * Math.max(0, 1 - admission[present]) +
        (present > 0 ? seen[present - 1] * admission[present - 1] : 0);
  }
  return found;
}

/** By kind: the rate at which its customers are displaced. */
export function displacementRates(system: StationSystem, shares: StateShares<SystemState>): Float64Array {
  const rates = new Float64Array(system.station.kinds.length);
  const tally = (state: SystemState, flow: Flow, rate: number): void => {
    const at = system.station.displacedBy(state.station, flow.kind);
    if (at !== NONE) rates[state.station.entries[at].kind] += rate * system.admission(state, flow);
  };
  const larger = system.streams.map(({ sizes }) => tails(sizes));
  shares.forEach((state, share) => {
    for (const stream of system.streams) {
      system.groupArrivals(state, stream, (member, before) => {
        for (const flow of stream.flows)
          tally(member[0], flow, share * member[1] * flow.share * larger[stream.index][before]);
        return before + 2 < stream.sizes.length ? system.attempts(member, stream) : [];
      });
    }
    for (const flow of system.flows) tally(state, flow, share * system.orbit(state, [flow]) * system.retryRate);
  });
  return rates;
}

/** The law of the customers of a class in the entries for which `test` holds. Its kinds must have `shares`. */
export function classCounts(
  system: StationSystem,
  shares: StateShares<SystemState>,
  classIndex: number,
  test: (entry: Entry) => boolean,
  limit: WorkLimit,
): Float64Array {
  const { kinds } = system.station;
  const first = kinds.findIndex(({ classes }) => classes.includes(classIndex));
  const drawn = kinds.findLastIndex(({ classes }) => classes.includes(classIndex));
  /** The joint law of the customers of the class's kind in service, if that is drawn later, and of its kind on arrival. */
  const joint: PmfSum[] = [];
  shares.forEach(({ station }, share) => {
    const count = (kind: number): number => station.customers((entry) => entry.kind === kind && test(entry));
    const row = drawn === first ? 0 : count(drawn);
    while (joint.length <= row) joint.push(new PmfSum());
    joint[row].addOne(count(first), share);
  });
  const [onArrival, inService] = [first, drawn].map((kind) => kinds[kind].shares?.[classIndex] ?? NaN);
  const rows = joint.map(({ masses }) =>
    onArrival === 1
      ? masses
      : plusBinomial(
          Array.from(masses, (mass) => [mass]),
          onArrival,
          limit,
        ),
  );
  return plusBinomial(rows, inService, limit);
}

/** The sum over n of `parts[n]` convolved with the binomial law of n trials, by Horner's rule. */
function plusBinomial(parts: readonly ArrayLike<number>[], chance: number, limit: WorkLimit): Float64Array {
  const sum = new Float64Array(parts.reduce((most, { length }, n) => Math.max(most, length + n), 1));
  limit.spend(2 * sum.length * parts.length, "counting the customers of a class");
  for (let n = parts.length - 1; n >= 0; n--) {
    for (let k = sum.length - 1 - n; k >= 0; k--) sum[k] = sum[k] * (1 - chance) + (k > 0 ? sum[k - 1] * chance : 0);
    addScaled(sum, parts[n]);
  }
  return sum;
}
