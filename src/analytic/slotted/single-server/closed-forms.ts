/** Means and variances in closed form, with unlimited capacity and no vacations. */

import { pmfMoment, total } from "../../../numerics/pmf/index.js";
import type { Quantity } from "../../../scenario/measures/measure.js";
import type { SlottedModel } from "../../../scenario/model/model.js";
import { compoundOf, type MeanVariance, meanVarianceOf, mixtureOf, sumOf } from "../../shared/mean-variance.js";
import type { Solver } from "../../solver.js";
import { type ClassGroup, rateOf, rateOutside, SINGLE_QUEUE, type SingleQueue, singleQueue } from "./queue.js";
import { TruncatedQueue, Truncations } from "./truncation.js";

type Which = keyof MeanVariance;

export const singleServerMoments: Solver<SlottedModel> = {
  method: "Pollaczek-Khinchine moments",
  accepts: [SINGLE_QUEUE, "fifo", "lifo", "random", "priority", "reservation", "activation", "activationTimer"],
  solve(model, limit) {
    const queue = singleQueue(model);
    if (!queue || queue.hasVacations) return undefined;
    const truncations = new Truncations(queue, limit, (arithmetic) => new TruncatedQueue(queue, arithmetic));
    return {
      cost: 10,
      moment: (quantity, which) =>
        covers(queue, quantity, which)
          ? truncations.value((truncated) => ({ value: momentOf(quantity, which, truncated), error: 0 }))
          : undefined,
    };
  },
};

function covers({ discipline }: SingleQueue, quantity: Quantity, which: Which): boolean {
  const names = which === "mean" ? ["wait", "delay", "queue", "system"] : ["wait", "delay"];
  if (quantity.phase || !names.includes(quantity.name)) return false;
  if (which === "variance") return discipline !== "random" && discipline !== "reservation";
  return discipline !== "reservation" || quantity.class === undefined;
}

function momentOf({ name, class: tagged }: Quantity, which: Which, truncated: TruncatedQueue): number {
  const { queue } = truncated;
  const wait = which === "mean" ? meanWait(tagged, truncated) : waitVariance(tagged, truncated);
  const time = name === "wait" || name === "queue" ? wait : wait + queue.service[which];
  return name === "wait" || name === "delay" ? time : time * queue.rate;
}

function meanWait(tagged: number | undefined, truncated: TruncatedQueue): number {
  const { queue, counts } = truncated;
  const overall = waitOf(undefined, truncated, "fifo").mean;
  if (tagged === undefined) return overall;
  if (queue.discipline !== "random") return waitOf(tagged, truncated).mean;
  // Each other customer at the first random selection adds E[service] / (2 - load) to the mean wait. On average a
  // customer's slot brings twice as many others as are in front of it.
  const moreOthers = 2 * (pmfMoment(counts.ahead(tagged)) - pmfMoment(counts.ahead(undefined)));
  return overall + (moreOthers * queue.service.mean) / (2 - queue.load);
}

function waitVariance(tagged: number | undefined, truncated: TruncatedQueue): number {
  const { queue } = truncated;
  if (tagged !== undefined || queue.discipline !== "priority") return waitOf(tagged, truncated).variance;
  const parts = [...queue.rates.entries()].filter(([, rate]) => rate > 0);
  return mixtureOf(parts.map(([c, rate]) => [rate / queue.rate, waitOf(c, truncated)])).variance;
}

/** The wait is the busy period that starts with the work in front, and is prolonged by those who overtake. */
function waitOf(tagged: number | undefined, truncated: TruncatedQueue, discipline?: "fifo"): MeanVariance {
  const { queue, counts } = truncated;
  const { earlier, ahead, later } = counts.precedence(tagged, discipline);
  const work = sumOf(backlog(earlier, truncated), compoundOf(meanVarianceOf(ahead), queue.service));
  return truncated.timeToClear(work, counts.of(later));
}

/** The unfinished work of `group` at the end of a slot, plus the residual service time of any other class. */
function backlog(group: ClassGroup, { queue, counts }: TruncatedQueue): MeanVariance {
  const { service } = queue;
  const count = counts.of(group);
  // The factorial moments of the arrivals per slot, and of the service time.
  const n1 = rateOf(queue, group);
  const n2 = total(count.map((mass, k) => mass * k * (k - 1)));
  const n3 = total(count.map((mass, k) => mass * k * (k - 1) * (k - 2)));
  const s1 = service.mean;
  const s2 = service.variance + s1 * (s1 - 1);
  const s3 = service.max <= 2 ? 0 : service.moment(3) - 3 * s2 - s1;
  const others = rateOutside(queue, group);
  const drift = 1 - n1 * s1;

  const own = (n2 * s1 ** 2 + n1 * s2) / (2 * drift);
  const ownSecond = (n3 * s1 ** 3 + 3 * n2 * s1 * s2 + n1 * s3) / (3 * drift);
  const residual = (others * s2) / (2 * drift);
  const residualSecond = (others * s3) / (3 * drift);
  return sumOf(
    { mean: own, variance: ownSecond + own + own ** 2 },
    { mean: residual, variance: residualSecond + residual - residual ** 2 },
  );
}
