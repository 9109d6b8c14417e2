/** Means in closed form, for any distributions (Feyaerts 2014, chapter 8). */

import { solve } from "../../../numerics/lu.js";
import { addScaled, dot, identity, rowSums, sumOf, vectorTimes } from "../../../numerics/matrix.js";
import { total } from "../../../numerics/pmf/index.js";
import type { WorkLimit } from "../../../numerics/work-limit.js";
import { compoundOf } from "../../shared/mean-variance.js";
import { rounded, weightedSum } from "../../shared/values.js";
import type { Value } from "../../solver.js";
import { meanOverlap } from "./active.js";
import type { AvailabilityChain } from "./availability.js";
import type { EmptyState } from "./empty-state.js";
import {
  clustering,
  isGeometricFromOne,
  packetRate,
  type SessionSelection,
  type SessionWorkload,
  type TrafficSource,
  workRate,
} from "./traffic.js";

/** The relative error of figures that rest on the line's state in an empty system. */
export const EMPTY_STATE_ERROR = 1e-11;

/**
 * The mean content, where the mean work gives it: if a packet takes one slot, or by Brumelle's (1971) relation if the
 * line has no memory. A waiting packet then holds its mean time, and one in service the rest of it.
 */
export function meanSystem(
  workload: SessionWorkload,
  availability: AvailabilityChain,
  empty: EmptyState,
  limit: WorkLimit,
): Value | undefined {
  const { time } = workload;
  if (time.max > 1 && availability.states > 1) return undefined;
  const work = meanWork(workload, availability, empty, limit);
  const rest = (time.variance + time.mean * (time.mean + 1)) / (2 * time.mean);
  return time.max === 1
    ? work
    : weightedSum([
        [1 / time.mean, work],
        [1 - rest / time.mean, rounded(workRate(workload) / availability.upFraction)],
      ]);
}

/**
 * Equation (8.12), extended to a line with memory. The work is that of the twin queue, in which a session brings
 * all its packets at once, less the packets that the active sessions have yet to send.
 */
function meanWork(
  workload: SessionWorkload,
  availability: AvailabilityChain,
  empty: EmptyState,
  limit: WorkLimit,
): Value {
  const sources = workload.sources.map((source) => ({
    ...source,
    bandwidth: compoundOf(source.bandwidth, workload.time),
  }));
  const rate = workRate(workload);
  const spare = availability.upFraction - rate;
  const variance = total(
    sources.map(({ starts, length, bandwidth }) => {
      const size = length.mean * bandwidth.variance + length.variance * bandwidth.mean ** 2;
      return starts.mean * size + starts.variance * (length.mean * bandwidth.mean) ** 2;
    }),
  );
  const unsent = total(
    sources.map(
      ({ starts, length, bandwidth }) =>
        (starts.mean * bandwidth.mean * (length.variance + length.mean * (length.mean - 1))) / 2,
    ),
  );
  const error = 1e-14 / spare;
  return weightedSum([
    [1 / (2 * spare), rounded(variance + rate * (1 - rate), error)],
    [-1, rounded(unsent, error)],
    [-1 / spare, contentAndUp(rate, availability, empty, limit)],
  ]);
}

/** The covariance of the content and the line's being up in the next slot. */
function contentAndUp(rate: number, availability: AvailabilityChain, { unused }: EmptyState, limit: WorkLimit): Value {
  const { states, stationary, up, down } = availability;
  if (states === 1) return { value: 0, error: 0 };
  // The slots up that each state promises beyond the average, through the fundamental matrix.
  const system = identity(states);
  addScaled(system.data, sumOf([up, down]).data, -1);
  for (let at = 0; at < system.data.length; at++) system.data[at] += stationary[at % states];
  const excess = rowSums(up).map((chance) => chance - availability.upFraction);
  const promise = solve(system, { rows: states, columns: 1, data: excess }, limit).data;
  const gain = unused.map((share, state) => share + rate * stationary[state]);
  addScaled(gain, vectorTimes(stationary, up), -1);
  return { value: dot(gain, promise), error: EMPTY_STATE_ERROR * dot(unused, promise.map(Math.abs)) };
}

/** Equations (8.52)-(8.55) for a line without memory, and one case that holds with any line. */
export function meanSessionDelay(
  sources: readonly TrafficSource[],
  { shares, length: given }: SessionSelection,
  availability: AvailabilityChain,
  system: Value,
  limit: WorkLimit,
): Value | undefined {
  const rate = packetRate(sources);
  if (availability.states > 1) {
    const [{ spec, length, bandwidth }] = sources;
    if (sources.length > 1 || given !== undefined || bandwidth.max > 1 || !isGeometricFromOne(spec.length))
      return undefined;
    // Without memory in the length, a train's last packet fares like any other.
    return weightedSum([
      [1 / rate, system],
      [1, rounded(length.mean - 1)],
    ]);
  }
  const own = (source: TrafficSource): number => {
    const { length, bandwidth } = source;
    const extra = bandwidth.mean * clustering(source);
    const { during, atEnd } = extra === 0 ? { during: 0, atEnd: 0 } : companions(source, given, limit);
    // Of the other packets in its last slot, this share comes after the session's own.
    const behind = total(bandwidth.pmf(1e-18, limit).map((mass, packets) => mass / (packets + 1)));
    return (given ?? length.mean) * (rate + bandwidth.mean) - rate + extra * during - (rate + extra * atEnd) * behind;
  };
  const terms = sources.flatMap((source, i) =>
    shares[i] > 0 ? [[shares[i] / availability.upFraction, rounded(own(source), 1e-12)] as const] : [],
  );
  return weightedSum([[1 / availability.upFraction, system], ...terms]);
}

/** Of a session that starts together with the chosen one: the slots that it sends during that one, and in its last. */
function companions(
  source: TrafficSource,
  given: number | undefined,
  limit: WorkLimit,
): { during: number; atEnd: number } {
  const { spec, length } = source;
  if (given !== undefined) {
    limit.spend(100 * given, "listing the sessions' lengths");
    let during = 0;
    for (let slot = 0; slot < given; slot++) during += length.tail(slot);
    return { during, atEnd: length.tail(given - 1) };
  }
  const during = meanOverlap(source, limit);
  if (isGeometricFromOne(spec.length)) return { during, atEnd: during / length.mean };
  const equal = length.min === length.max ? 1 : total(length.pmf(1e-18, limit).map((mass) => mass ** 2));
  return { during, atEnd: (1 + equal) / 2 };
}
