/** Means and variances with unlimited room and a server that never dozes. */

import { pmfMoment, total } from "../../../numerics/pmf/index.js";
import type { Quantity } from "../../../scenario/measures/measure.js";
import type { SlottedModel } from "../../../scenario/model/model.js";
import {
  compoundOf,
  type MeanVariance,
  meanVarianceOf,
  mixtureOf,
  passageOf,
  sumOf,
} from "../../shared/mean-variance.js";
import type { Solver } from "../../solver.js";
import { precedence } from "./precedence.js";
import { type ClassGroup, classesWhere, rateOf, SINGLE_QUEUE, type SingleQueue, singleQueue } from "./queue.js";
import { type TruncatedQueue, Truncations } from "./truncation.js";

type Which = keyof MeanVariance;

export const singleServerMoments: Solver<SlottedModel> = {
  method: "Pollaczek-Khinchine moments",
  accepts: [SINGLE_QUEUE, "fifo", "lifo", "random", "priority", "reservation", "activation", "activationTimer"],
  solve(model, limit) {
    const queue = singleQueue(model);
    if (!queue || queue.hasVacations) return undefined;
    const truncations = new Truncations(queue, limit, (truncated) => ({ truncated }));
    return {
      cost: 10,
      moment: (quantity, which) =>
        covers(queue, quantity, which)
          ? truncations.value(({ truncated }) => ({ value: momentOf(quantity, which, truncated), error: 0 }))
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
  const overall = waitUnder("fifo", undefined, truncated).mean;
  if (tagged === undefined) return overall;
  if (queue.discipline !== "random") return waitUnder(orderOf(queue), tagged, truncated).mean;
  // Each rival at the first draw adds E[service] / (2 - load), and a slot holds twice as many rivals as are in front.
  const moreRivals = 2 * (pmfMoment(counts.ahead(tagged)) - pmfMoment(counts.ahead(undefined)));
  return overall + (moreRivals * queue.service.mean) / (2 - queue.load);
}

function waitVariance(tagged: number | undefined, truncated: TruncatedQueue): number {
  const { queue } = truncated;
  if (tagged !== undefined || queue.discipline !== "priority")
    return waitUnder(orderOf(queue), tagged, truncated).variance;
  const present = classesWhere(queue, (c) => queue.rates[c] > 0);
  return mixtureOf(present.map((c) => [queue.rates[c] / queue.rate, waitUnder("priority", c, truncated)])).variance;
}

function orderOf({ discipline }: SingleQueue): "fifo" | "lifo" | "priority" {
  return discipline === "lifo" || discipline === "priority" ? discipline : "fifo";
}

function waitUnder(
  order: "fifo" | "lifo" | "priority",
  tagged: number | undefined,
  truncated: TruncatedQueue,
): MeanVariance {
  const { queue, counts } = truncated;
  const { earlier, ahead, later } = precedence(order, tagged, queue, counts);
  const work = sumOf(backlog(earlier, truncated), compoundOf(meanVarianceOf(ahead), queue.service));
  return passageOf(work, compoundOf(meanVarianceOf(counts.of(later)), queue.service));
}

/** The work of `group`, with the rest of any other service, that is left at the end of a slot. */
function backlog(group: ClassGroup, { queue, counts }: TruncatedQueue): MeanVariance {
  const { service } = queue;
  const count = counts.of(group);
  const n1 = rateOf(queue, group);
  const n2 = total(count.map((mass, k) => mass * k * (k - 1)));
  const n3 = total(count.map((mass, k) => mass * k * (k - 1) * (k - 2)));
  const s1 = service.mean;
  const s2 = service.variance + s1 * (s1 - 1);
  const s3 = service.max <= 2 ? 0 : service.moment(3) - 3 * s2 - s1;
  const others = rateOf(
    queue,
    classesWhere(queue, (c) => !group.includes(c)),
  );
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
