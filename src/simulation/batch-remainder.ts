/**
 * A second mode of a server that waits for full batches of customers who come in groups. If they come in pairs and leave
 * in fours, an even queue stays even. Once a rare refusal has made it odd it stays odd, and somebody is always waiting.
 * The same holds for trains: groups whose members come over several slots, such as the packets of a session.
 */

import { distribution } from "../distributions/index.js";
import type { DistributionSpec } from "../distributions/spec.js";
import { addUp } from "../scenario/add-up.js";
import type { Measure } from "../scenario/measures/measure.js";
import { memoised } from "../scenario/memoised.js";
import { arrivalRate } from "../scenario/model/arrival-rate.js";
import { allValues, streamsOf } from "../scenario/model/classes.js";
import { hasAny } from "../scenario/model/features.js";
import type { EventModel, SlottedArrivals, SlottedModel } from "../scenario/model/model.js";
import { largestBatch } from "../scenario/model/servers.js";
import type { Congestion } from "./tallies.js";

/** If a larger share of the groups changes the remainder, any run sees it change often. */
const RARE = 0.01;
const LARGEST_LISTED = 1e4;

const MEAN_QUEUE: Measure = {
  type: "mean",
  name: "queue.mean",
  named: false,
  quantity: { key: "queue", name: "queue", integerValued: true },
};

/** The sizes that a group of one source may have, each with a weight in proportion to its probability. */
type Sizes = readonly (readonly [size: number, weight: number])[];

/** Starts with a remainder, if the groups mostly preserve it and yet something may change it. */
export function batchRemainder(model: SlottedModel | EventModel): Congestion | undefined {
  const { batch } = model.server;
  if (!batch || batch.threshold < 2) return undefined;
  const full = largestBatch(model);
  const [groups, trains] = [groupSizes(model), trainSizes(model)].map(withoutEmpty);
  const shareOff = (sizes: Sizes, divisor: number): number =>
    addUp(sizes.map(([size, weight]) => (size % divisor === 0 ? 0 : weight))) /
    addUp(sizes.map(([, weight]) => weight));
  const keeps = (sources: Sizes[], divisor: number): boolean =>
    sources.some((sizes) => shareOff(sizes, divisor) < RARE);
  const changes = (sources: Sizes[], divisor: number): boolean => sources.some((sizes) => shareOff(sizes, divisor) > 0);
  const divisor = divisorsOf(full).find((own) => keeps(trains, own) || keeps(groups, own));
  if (divisor === undefined) return undefined;
  const { capacity = Infinity } = model.queue;
  // A full queue splits a group only if the capacity leaves a remainder, but it can split a train anywhere.
  const byRefusal = capacity < mostWaiting(model) ? capacity % divisor || Number(changes(groups, divisor)) : 0;
  const byGroups = changes(keeps(trains, divisor) ? trains : groups, divisor);
  if (!byRefusal && !byGroups && !hasAny(model, "patience", "balking", "workloadLimit")) return undefined;
  const present = byRefusal || 1;
  return { start: { present, group: present, attempts: 0 }, drainTime: full / arrivalRate(model), remainder: true };
}

/** A remainder shows in the queue, which then never empties. So the queue is tallied even if no measure asks for it. */
export const withQueueTallied = memoised((model: SlottedModel | EventModel): SlottedModel | EventModel =>
  batchRemainder(model) ? { ...model, measures: [...model.measures, MEAN_QUEUE] } : model,
);

/** Those above 1, the largest first. */
function divisorsOf(number: number): number[] {
  const small = Array.from({ length: Math.sqrt(number) }, (_, i) => i + 1).filter((own) => number % own === 0);
  return [...small.map((own) => number / own), ...small.reverse()].filter((own) => own > 1);
}

function withoutEmpty(sources: readonly Sizes[]): Sizes[] {
  return sources
    .map((sizes) => sizes.filter(([size, weight]) => size > 0 && weight > 0))
    .filter(({ length }) => length);
}

/** For each source, class or state: the customers who come at one instant. */
function groupSizes(model: SlottedModel | EventModel): Sizes[] {
  return model.kind === "event" ? streamsOf(model).map(({ group }) => sizesOf(group)) : sizesInSlots(model);
}

function sizesInSlots({ arrivals }: SlottedModel): Sizes[] {
  switch (arrivals.process) {
    case "independent":
      return [sizesOf(arrivals.count)];
    case "per-class":
    case "modulated":
      return arrivals.counts.map(sizesOf);
    case "joint":
      return [arrivals.values.map((counts, row) => [addUp(counts), arrivals.probabilities[row]])];
    case "dbmap":
      return [arrivals.matrices.map((matrix, count) => [count, addUp(matrix.flat())])];
    case "sessions":
      return arrivals.types.map(({ starts, bandwidth }) => productSizes(starts, bandwidth));
    default:
      return [];
  }
}

/** The customers of a whole session of each type, or of a round trip of the arrivals' Markov chain. */
function trainSizes(model: SlottedModel | EventModel): Sizes[] {
  if (model.kind === "event") return [];
  const { arrivals } = model;
  if (arrivals.process === "sessions")
    return arrivals.types.map(({ length, bandwidth }) => productSizes(length, bandwidth));
  return arrivals.process === "modulated" || arrivals.process === "dbmap" ? [roundTrips(arrivals)] : [];
}

/** The sum of `count` draws of `term`. Unless `term` is constant, the sum keeps only the remainders that it keeps. */
function productSizes(count: DistributionSpec, term: DistributionSpec): Sizes {
  const { mean, variance } = distribution(term);
  return variance === 0 ? sizesOf(count).map(([times, weight]) => [times * mean, weight]) : sizesOf(term);
}

/**
 * Each state is given the arrivals along a likely path to it from the first. A move that reaches it with another total
 * closes a cycle, and the totals of all round trips are sums of these differences.
 */
function roundTrips(arrivals: Extract<SlottedArrivals, { process: "modulated" | "dbmap" }>): Sizes {
  const movesFrom = (state: number): { to: number; size: number; weight: number }[] =>
    arrivals.process === "dbmap"
      ? arrivals.matrices.flatMap((matrix, size) => matrix[state].map((weight, to) => ({ to, size, weight })))
      : sizesOf(arrivals.counts[state]).flatMap(([size, chance]) =>
          arrivals.transitions[state].map((move, to) => ({ to, size, weight: chance * move })),
        );
  const totals = new Map([[0, 0]]);
  const weights = new Map<number, number>();
  // A map's iterator also visits the entries that are added on the way.
  for (const [state, total] of totals) {
    const moves = movesFrom(state).filter(({ weight }) => weight > 0);
    for (const { to, size, weight } of moves.sort((a, b) => b.weight - a.weight)) {
      if (!totals.has(to)) totals.set(to, total + size);
      const difference = Math.abs(total + size - (totals.get(to) as number));
      weights.set(difference, (weights.get(difference) ?? 0) + weight);
    }
  }
  return [...weights];
}

/** A law with a longer range takes consecutive values, and so changes the remainder as single customers do. */
function sizesOf(spec: DistributionSpec | undefined): Sizes {
  const law = spec && distribution(spec);
  if (law?.variance === 0) return [[law.mean, 1]];
  return law && law.max <= LARGEST_LISTED ? [...law.pmf(0).entries()] : [[1, 1]];
}

/** A bound on the queue. It is finite if one batch always takes all who came during the last. */
function mostWaiting(model: SlottedModel | EventModel): number {
  const { time, batch } = model.server;
  const longest = Math.max(
    ...allValues(time).map((own) => (own.dist === "varying" ? Infinity : distribution(own).max)),
  );
  const most = mostAtOnce(model) * mostGroups(model, longest);
  const isHeldUp = hasAny(model, "availability", "failures", "activation", "clock");
  return batch && !isHeldUp && most <= batch.max ? batch.threshold - 1 + most : Infinity;
}

/** The most customers that all sources together can bring at one instant. */
function mostAtOnce(model: SlottedModel | EventModel): number {
  const most = (spec: DistributionSpec | undefined): number => (spec ? distribution(spec).max : 1);
  if (model.kind === "event") return addUp(streamsOf(model).map(({ group }) => most(group)));
  const { arrivals } = model;
  switch (arrivals.process) {
    case "independent":
      return most(arrivals.count);
    case "per-class":
      return addUp(arrivals.counts.map(most));
    case "modulated":
      return Math.max(...arrivals.counts.map(most));
    case "sessions":
      return addUp(
        arrivals.types.map(({ starts, length, bandwidth }) => most(starts) * most(length) * most(bandwidth)),
      );
    default:
      return withoutEmpty(sizesInSlots(model))
        .flat()
        .reduce((largest, [size]) => Math.max(largest, size), 0);
  }
}

/** The most groups that one source can bring during so much work. */
function mostGroups(model: SlottedModel | EventModel, work: number): number {
  if (model.kind === "slotted") return work;
  const { speed } = model.server;
  const gaps = streamsOf(model).map(({ arrivals }) =>
    arrivals.process === "renewal" && arrivals.interarrival.dist !== "varying"
      ? distribution(arrivals.interarrival).min
      : 0,
  );
  return typeof speed === "number" ? Math.floor(work / speed / Math.min(...gaps)) + 1 : Infinity;
}
