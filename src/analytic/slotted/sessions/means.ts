/** Means in closed form, for any distributions (Feyaerts 2014, chapter 8). */

import { solveLinear } from "../../../numerics/lu.js";
import { addScaled, dot, identity, rowSums, sumOfMatrices, vectorTimes } from "../../../numerics/matrix.js";
import { plus, total } from "../../../numerics/pmf/index.js";
import type { WorkLimit } from "../../../numerics/work-limit.js";
import { compoundOf } from "../../shared/mean-variance.js";
import { EXACT_ZERO, rounded, weightedSum } from "../../shared/values.js";
import type { Value } from "../../solver.js";
import { meanOverlap } from "./active.js";
import { EMPTY_STATE_ERROR } from "./empty-state.js";
import type { SessionQueue } from "./queue.js";
import { clustering, isGeometricFromOne, type SessionSelection, type TrafficSource } from "./traffic.js";

/**
 * The mean number in the system, where it follows from the mean work: if a packet takes one slot, or by Brumelle's
 * (1971) relation if availability is independent from slot to slot. A waiting packet then adds its mean service time to
 * the work, and one in service its mean residual time.
 */
export function meanSystem(queue: SessionQueue): Value | undefined {
  const { time, availability } = queue;
  if (time.max === 1) return meanWork(queue);
  if (availability.states > 1) return undefined;
  const residual = (time.variance + time.mean * (time.mean + 1)) / (2 * time.mean);
  return weightedSum([
    [1 / time.mean, meanWork(queue)],
    [1 - residual / time.mean, rounded(queue.workRate / availability.upFraction)],
  ]);
}

/**
 * Equation (8.12), extended to Markovian availability. The work is that of the batch-arrival queue, in which a session
 * brings all its packets at once, less the work that the active sessions have yet to send.
 */
function meanWork(queue: SessionQueue): Value {
  const { sources, time, availability, workRate } = queue;
  let [variance, unsent] = [0, 0];
  for (const { starts, length, bandwidth } of sources) {
    const perSlot = compoundOf(bandwidth, time);
    variance += compoundOf(starts, compoundOf(length, perSlot)).variance;
    unsent += (starts.mean * perSlot.mean * (length.variance + length.mean * (length.mean - 1))) / 2;
  }
  const spare = availability.upFraction - workRate;
  const error = 1e-14 / spare;
  return weightedSum([
    [1 / (2 * spare), rounded(variance + workRate * (1 - workRate), error)],
    [-1, rounded(unsent, error)],
    [-1 / spare, covarianceWithUp(queue)],
  ]);
}

/** The covariance of the work and the indicator that the server is up in the next slot. */
function covarianceWithUp({ availability, workRate, empty, limit }: SessionQueue): Value {
  const { states, stationary, up, down, upFraction } = availability;
  if (states === 1) return EXACT_ZERO;
  const { unused } = empty();
  // The fundamental matrix gives the bias: how many more up slots than average follow each state.
  const system = identity(states);
  addScaled(system.data, sumOfMatrices([up, down]).data, -1);
  for (let at = 0; at < system.data.length; at++) system.data[at] += stationary[at % states];
  const excess = rowSums(up).map((chance) => chance - upFraction);
  const bias = solveLinear(system, { rows: states, columns: 1, data: excess }, limit).data;
  const gain = plus(plus(unused, stationary, workRate), vectorTimes(stationary, up), -1);
  return { value: dot(gain, bias), error: EMPTY_STATE_ERROR * dot(unused, bias.map(Math.abs)) };
}

/** Equations (8.52)-(8.55) for independent availability, and one case that holds with any. `system` is E[`system`]. */
export function meanSessionDelay(queue: SessionQueue, selection: SessionSelection, system: Value): Value | undefined {
  const { sources, availability, packetRate: rate, limit } = queue;
  const { shares, length: given } = selection;
  if (availability.states > 1) {
    const [{ spec, length, bandwidth }] = sources;
    if (sources.length > 1 || given !== undefined || bandwidth.max > 1 || !isGeometricFromOne(spec.length))
      return undefined;
    // The length is memoryless, so a train's last packet has the delay of an arbitrary packet.
    return weightedSum([
      [1 / rate, system],
      [1, rounded(length.mean - 1)],
    ]);
  }
  const own = (source: TrafficSource): number => {
    const { length, bandwidth } = source;
    const extra = bandwidth.mean * clustering(source);
    const [during, atEnd] = extra === 0 ? [0, 0] : companion(source, given, limit);
    // Of the other packets in its last slot, this share comes after the session's own.
    const behind = total(bandwidth.pmf(1e-18, limit).map((mass, packets) => mass / (packets + 1)));
    return (given ?? length.mean) * (rate + bandwidth.mean) - rate + extra * during - (rate + extra * atEnd) * behind;
  };
  const terms = sources.flatMap((source, i) =>
    shares[i] > 0 ? [[shares[i] / availability.upFraction, rounded(own(source), 1e-12)] as const] : [],
  );
  return weightedSum([[1 / availability.upFraction, system], ...terms]);
}

/** For a session that starts with the tagged one: the mean slots in which both send, and P(it sends in the last). */
function companion(source: TrafficSource, given: number | undefined, limit: WorkLimit): [number, number] {
  const { spec, length } = source;
  if (given !== undefined) {
    limit.spend(100 * given, "listing the sessions' lengths");
    let during = 0;
    for (let slot = 0; slot < given; slot++) during += length.tail(slot);
    return [during, length.tail(given - 1)];
  }
  const during = meanOverlap(source, limit);
  if (isGeometricFromOne(spec.length)) return [during, during / length.mean];
  const equal = length.min === length.max ? 1 : total(length.pmf(1e-18, limit).map((mass) => mass ** 2));
  return [during, (1 + equal) / 2];
}
