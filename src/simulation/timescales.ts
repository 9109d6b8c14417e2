/** The time scales that the first run length has to allow for, and the cost of simulating a source. */

import { distribution } from "../distributions/index.js";
import type { DistributionSpec } from "../distributions/spec.js";
import { addUp } from "../scenario/add-up.js";
import type { MatrixRows, SlottedArrivals } from "../scenario/model/model.js";
import { traceDuration } from "../scenario/model/trace.js";

/** The slots over which the arrivals stay correlated, or between the bursts that bring most of them. */
export function arrivalTimescale(arrivals: SlottedArrivals, rate: number): number {
  switch (arrivals.process) {
    case "independent":
      return burstSpacing(arrivals.count);
    case "per-class":
      return largest(arrivals.counts.map(burstSpacing));
    case "joint": {
      const values = arrivals.values.map(addUp);
      return burstSpacing({ dist: "pmf", values, probabilities: arrivals.probabilities });
    }
    case "modulated":
      return chainTimescale(arrivals.transitions);
    case "dbmap":
      return chainTimescale(transitionsOf(arrivals.matrices));
    case "on-off":
      return arrivals.burst * Math.max(1, 1 / rate);
    case "renewal":
      return sizeBiasedMean(arrivals.interarrival);
    case "sessions":
      return largest(arrivals.types.flatMap(({ starts, length }) => [burstSpacing(starts), sizeBiasedMean(length)]));
    case "trace":
      return traceDuration(arrivals);
  }
}

/** A guess of the source's `steps` per slot. */
export function arrivalStepRate(arrivals: SlottedArrivals): number {
  if (arrivals.process !== "modulated" && arrivals.process !== "dbmap") return 0;
  const transitions = arrivals.process === "dbmap" ? transitionsOf(arrivals.matrices) : arrivals.transitions;
  return transitions.length / addUp(transitions.map((row, state) => 1 / Math.max(Number.EPSILON, 1 - row[state])));
}

/** The mean length of the period that covers a given moment. Rare long periods weigh heavily in it. */
export function sizeBiasedMean(spec: DistributionSpec): number {
  const { mean, variance } = distribution(spec);
  return mean > 0 ? mean + variance / mean : 0;
}

/** The mean time of the least likely transition that the chain needs to get from state 0 to another state, or back. */
export function chainTimescale(transitions: MatrixRows): number {
  const { length } = transitions;
  const out = bottleneck(length, (from, to) => transitions[from][to]);
  const back = bottleneck(length, (from, to) => transitions[to][from]);
  return 1 / Math.min(out, back);
}

/** The lightest edge of the maximum spanning tree that grows from state 0 (Prim, 1957). */
function bottleneck(states: number, weight: (from: number, to: number) => number): number {
  const best = new Array<number>(states).fill(0);
  const outside = new Set(best.keys());
  let lightest = 1;
  for (let joined = 0; outside.delete(joined); ) {
    const from = joined;
    for (const state of outside) {
      best[state] = Math.max(best[state], weight(from, state));
      if (best[state] > (joined === from ? 0 : best[joined])) joined = state;
    }
    if (joined !== from) lightest = Math.min(lightest, best[joined]);
  }
  return lightest;
}

function burstSpacing(count: DistributionSpec): number {
  const { mean } = distribution(count);
  return mean > 0 ? sizeBiasedMean(count) / mean : 0;
}

export function transitionsOf(matrices: readonly MatrixRows[]): MatrixRows {
  return matrices[0].map((row, from) => row.map((_, to) => addUp(matrices.map((matrix) => matrix[from][to]))));
}

function largest(values: readonly number[]): number {
  return values.reduce((most, value) => Math.max(most, value), 0);
}
