/** One server, observed at the ends of services. All time averages follow from the law of the number left waiting. */

import { lazy } from "../../../numerics/lazy.js";
import { addScaled } from "../../../numerics/matrix.js";
import { pmfMoment, proportions, total } from "../../../numerics/pmf/index.js";
import { mixtureLaw, pmfLaw } from "../../shared/laws.js";
import type { NamedResults } from "../../shared/solution.js";
import { rounded } from "../../shared/values.js";
import type { Law, Value } from "../../solver.js";
import { erlangLaw } from "../shared/real-laws.js";

export const EMBEDDED_ACCURACY = 1e-9;

export interface EmbeddedRules {
  /** The largest batch; 1 without batches. */
  readonly maxBatch: number;
  /** How many must wait for the next service to start, after one that left `left` waiting. */
  startsAt(left: number): number;
  /** The rates at which customers arrive and are refused, while so many wait and so many are served. */
  offered(waiting: number, serving: number): number;
  refused(waiting: number, serving: number): number;
  /** The rate of the arrivals, or groups, that are then admitted. */
  admitted(waiting: number, serving: number): number;
  /** The law of the number admitted from a group that finds the system empty. */
  readonly group?: Float64Array;
  /** Whether the server is off while idle, rather than only while the system is empty. */
  readonly switchesOff: boolean;
  /** Present if the arrivals are Poisson at a constant rate and do not balk. */
  readonly constantRate?: number;
}

export interface EmbeddedChain {
  /** The law of the number waiting as a service ends. */
  readonly left: Float64Array;
  /** The mean time that a service spends with 0, 1, ... further customers admitted, if `start` waited for it. */
  timeDuring(start: number): Float64Array;
  /** Given if a timer can start a service, since the starts do not then follow from `startsAt`. */
  readonly timed?: Starts;
  /** Bounds the absolute error of a probability. */
  readonly floor: number;
}

export interface Starts {
  /** The law of the number waiting just before a service starts. */
  readonly starts: Float64Array;
  /** The idle time at each level, per service. */
  readonly idle: Float64Array;
}

export function startsOf(left: Float64Array, rules: EmbeddedRules): Starts {
  const highest = Math.max(rules.startsAt(0), (rules.group?.length ?? 0) - 1);
  const starts = new Float64Array(Math.max(left.length, highest + 1));
  const idle = new Float64Array(rules.startsAt(0));
  left.forEach((chance, waiting) => {
    if (chance === 0) return;
    const needed = rules.startsAt(waiting);
    if (waiting === 0 && rules.group) addScaled(starts.subarray(0, rules.group.length), rules.group, chance);
    else starts[Math.max(waiting, needed)] += chance;
    for (let level = waiting; level < needed; level++) idle[level] += chance / rules.admitted(level, 0);
  });
  return { starts, idle };
}

type Weights = Record<"system" | "queue" | "serving" | "found" | "batchSize" | "idle", Float64Array>;

/** The expected time in each state, and numbers of customers, per service. */
function tally({ left, timeDuring, timed }: EmbeddedChain, rules: EmbeddedRules): Weights & { refused: number } {
  const { starts, idle } = timed ?? startsOf(left, rules);
  const largest = Math.min(rules.maxBatch, starts.length - 1);
  const [system, queue, found] = [0, 1, 2].map(() => new Float64Array(starts.length + largest + 1));
  const [serving, batchSize] = [0, 1].map(() => new Float64Array(largest + 1));
  let refused = 0;
  const record = (times: Float64Array, size: number): void =>
    times.forEach((time, waiting) => {
      if (time === 0) return;
      system[waiting + size] += time;
      queue[waiting] += time;
      serving[size] += time;
      found[waiting + size] += time * rules.offered(waiting, size);
      refused += time * rules.refused(waiting, size);
    });
  record(idle, 0);
  for (let size = 1; size <= largest; size++) {
    const times = new Float64Array(starts.length);
    for (let start = size; start < (size < largest ? size + 1 : starts.length); start++) {
      if (starts[start] === 0) continue;
      const during = timeDuring(start).subarray(0, times.length - start + size);
      addScaled(times.subarray(start - size, start - size + during.length), during, starts[start]);
      batchSize[size] += starts[start];
    }
    record(times, size);
  }
  return { system, queue, serving, found, batchSize, idle, refused };
}

export function embeddedResults(chain: () => EmbeddedChain, rules: EmbeddedRules): NamedResults {
  const sums = lazy(() => tally(chain(), rules));
  const lawOf = (weights: Float64Array, max?: number): Law =>
    pmfLaw(proportions(weights), { relativeError: EMBEDDED_ACCURACY, absoluteError: chain().floor, max });
  const span = (): number => total(sums().serving);
  const busy = (): number => total(sums().serving.subarray(1));
  const served = (): number => pmfMoment(sums().batchSize);
  const share = (value: number): Value => rounded(value, EMBEDDED_ACCURACY, chain().floor);
  const idleStarts = (): Float64Array => chain().left.map((chance, left) => (left < rules.startsAt(left) ? chance : 0));
  const emptyings = (): number => chain().left[0];
  const leftBehind = (): Law => lawOf(chain().left);
  const { constantRate } = rules;
  const idlePeriod = (rate: number): Law => {
    const all = total(idleStarts());
    const chances = Array.from(idleStarts().subarray(0, rules.startsAt(0)));
    return mixtureLaw(
      chances.map((chance, left) => [chance / all, erlangLaw(Math.max(1, rules.startsAt(left) - left), rate)]),
    );
  };
  return {
    accuracy: EMBEDDED_ACCURACY,
    served: () => share(served() / (served() + sums().refused)),
    laws: {
      system: () => lawOf(sums().system),
      queue: () => lawOf(sums().queue),
      serving: () => lawOf(sums().serving, rules.maxBatch),
      found: !rules.group && (() => lawOf(sums().found)),
      batchSize: () => lawOf(sums().batchSize, rules.maxBatch),
      idleQueue: () => lawOf(sums().idle, sums().idle.length - 1),
      leftBehind,
      atGate: leftBehind,
      idlePeriod: constantRate !== undefined && (() => idlePeriod(constantRate)),
      emptyPeriod: () => erlangLaw(1, rules.admitted(0, 0)),
    },
    means: {
      wait: () => pmfMoment(sums().queue) / served(),
      delay: () => pmfMoment(sums().system) / served(),
      interdeparture: () => span() / served(),
      idlePeriod: () => total(sums().idle) / total(idleStarts()),
      busyPeriod: () => busy() / total(idleStarts()),
      accumulatingPeriod: () => total(sums().idle.subarray(1)) / emptyings(),
      cycle: () => span() / emptyings(),
    },
    scalars: {
      loss: () => share(sums().refused / (served() + sums().refused)),
      blocking: () => share(sums().refused / (served() + sums().refused)),
      throughput: () => served() / span(),
      utilisation: () => busy() / span(),
      batchRate: () => 1 / span(),
      fill: () => served() / rules.maxBatch,
      asleep: () => share((rules.switchesOff ? total(sums().idle) : sums().idle[0]) / span()),
    },
  };
}
