/**
 * A second mode of a server that waits for full batches of customers who come in groups. If they come in pairs and leave
 * in fours, an even queue stays even. Once a rare refusal has made it odd it stays odd, and somebody is always waiting.
 */

import { distribution } from "../distributions/index.js";
import type { DistributionSpec } from "../distributions/spec.js";
import { addUp } from "../scenario/add-up.js";
import type { Measure } from "../scenario/measures/measure.js";
import { memoised } from "../scenario/memoised.js";
import { arrivalRate } from "../scenario/model/arrival-rate.js";
import { allValues, streamsOf } from "../scenario/model/classes.js";
import { hasAny } from "../scenario/model/features.js";
import type { EventModel, SlottedModel } from "../scenario/model/model.js";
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
  const sources = groupSizes(model);
  const full = largestBatch(model);
  const shareOff = (sizes: Sizes, divisor: number): number =>
    addUp(sizes.map(([size, weight]) => (size % divisor === 0 ? 0 : weight))) /
    addUp(sizes.map(([, weight]) => weight));
  const divisor = divisorsOf(full).find((own) => sources.some((sizes) => shareOff(sizes, own) < RARE));
  if (divisor === undefined) return undefined;
  const { capacity = Infinity } = model.queue;
  const byRefusal = capacity < mostWaiting(model, sources) ? capacity % divisor : 0;
  const byGroups = sources.some((sizes) => shareOff(sizes, divisor) > 0);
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

/** For each source, class or state that brings customers. */
function groupSizes(model: SlottedModel | EventModel): Sizes[] {
  const all = model.kind === "event" ? streamsOf(model).map(({ group }) => sizesOf(group)) : sizesInSlots(model);
  return all.map((sizes) => sizes.filter(([size, weight]) => size > 0 && weight > 0)).filter(({ length }) => length);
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
    default:
      return [];
  }
}

/** A law with a longer range takes consecutive values, and so changes the remainder as single customers do. */
function sizesOf(spec: DistributionSpec | undefined): Sizes {
  const law = spec && distribution(spec);
  if (law?.variance === 0) return [[law.mean, 1]];
  return law && law.max <= LARGEST_LISTED ? [...law.pmf(0).entries()] : [[1, 1]];
}

/** A bound on the queue. It is finite if one batch always takes all who came during the last. */
function mostWaiting(model: SlottedModel | EventModel, sources: readonly Sizes[]): number {
  const { time, batch } = model.server;
  const longest = Math.max(
    ...allValues(time).map((own) => (own.dist === "varying" ? Infinity : distribution(own).max)),
  );
  const largest = addUp(sources.map((sizes) => sizes.reduce((most, [size]) => Math.max(most, size), 0)));
  const most = largest * mostGroups(model, longest);
  const isHeldUp = hasAny(model, "availability", "failures", "activation", "clock");
  const isBounded = sources.every((sizes) => sizes.every(([size]) => size > 1));
  return batch && isBounded && !isHeldUp && most <= batch.max ? batch.threshold - 1 + most : Infinity;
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
