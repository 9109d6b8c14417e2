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
import { classesWhere, type Group, rateOf, SINGLE_QUEUE, type SingleQueue, singleQueue } from "./queue.js";
import { Refinement, type Setting } from "./refinement.js";

type Which = keyof MeanVariance;

export const closedForms: Solver<SlottedModel> = {
  method: "Pollaczek-Khinchine moments",
  accepts: [SINGLE_QUEUE, "fifo", "lifo", "random", "priority", "reservation", "activation", "activationTimer"],
  solve(model, limit) {
    const queue = singleQueue(model);
    if (!queue || queue.dozes) return undefined;
    const refinement = new Refinement(queue, limit, (setting) => ({ setting }));
    return {
      cost: 10,
      moment: (quantity, which) =>
        covers(queue, quantity, which)
          ? refinement.value(({ setting }) => ({ value: momentOf(quantity, which, setting), error: 0 }))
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

function momentOf({ name, class: tagged }: Quantity, which: Which, setting: Setting): number {
  const { queue } = setting;
  const wait = which === "mean" ? meanWait(tagged, setting) : waitVariance(tagged, setting);
  const time = name === "wait" || name === "queue" ? wait : wait + queue.service[which];
  return name === "wait" || name === "delay" ? time : time * queue.rate;
}

function meanWait(tagged: number | undefined, setting: Setting): number {
  const { queue, counts } = setting;
  const overall = waitUnder("fifo", undefined, setting).mean;
  if (tagged === undefined) return overall;
  if (queue.discipline !== "random") return waitUnder(orderOf(queue), tagged, setting).mean;
  // Each rival at the first draw adds E[service] / (2 - load), and a slot holds twice as many rivals as are in front.
  const moreRivals = 2 * (pmfMoment(counts.ahead(tagged)) - pmfMoment(counts.ahead(undefined)));
  return overall + (moreRivals * queue.service.mean) / (2 - queue.load);
}

function waitVariance(tagged: number | undefined, setting: Setting): number {
  const { queue } = setting;
  if (tagged !== undefined || queue.discipline !== "priority")
    return waitUnder(orderOf(queue), tagged, setting).variance;
  const present = classesWhere(queue, (c) => queue.rates[c] > 0);
  return mixtureOf(present.map((c) => [queue.rates[c] / queue.rate, waitUnder("priority", c, setting)])).variance;
}

function orderOf({ discipline }: SingleQueue): "fifo" | "lifo" | "priority" {
  return discipline === "lifo" || discipline === "priority" ? discipline : "fifo";
}

function waitUnder(order: "fifo" | "lifo" | "priority", tagged: number | undefined, setting: Setting): MeanVariance {
  const { queue, counts } = setting;
  const { earlier, ahead, later } = precedence(order, tagged, queue, counts);
  const work = sumOf(backlog(earlier, setting), compoundOf(meanVarianceOf(ahead), queue.service));
  return passageOf(work, compoundOf(meanVarianceOf(counts.of(later)), queue.service));
}

/** The work of `group`, with the rest of any other service, that is left at the end of a slot. */
function backlog(group: Group, { queue, counts }: Setting): MeanVariance {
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
