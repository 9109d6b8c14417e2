/** What follows from the conservation of customers and work alone, in any event model, and for each class. */

import { distribution } from "../../distributions/index.js";
import { total } from "../../numerics/pmf/index.js";
import { classRates } from "../../scenario/model/arrival-rate.js";
import { classCount, isByClass, ofClass, streamsOf } from "../../scenario/model/classes.js";
import { SIZE_BLIND } from "../../scenario/model/disciplines.js";
import { type Accepting, accepts, hasAny } from "../../scenario/model/features.js";
import type { ArrivalStream, EventModel } from "../../scenario/model/model.js";
import { constantLaw, tailLaw } from "../shared/laws.js";
import { LOAD_NOISE } from "../shared/load.js";
import { type NamedResults, solutionByClass } from "../shared/solution.js";
import { EXACT_ONE, rounded } from "../shared/values.js";
import type { Law, Solver } from "../solver.js";
import {
  constantSpeed,
  exponentialRate,
  gapOf,
  groupOf,
  mixedWork,
  nobodyWaits,
  serviceTimeOf,
  workOfClass,
} from "./shared/inputs.js";
import { headThen, serviceLaw } from "./shared/real-laws.js";
import { eventStability } from "./stability.js";

/** With these features alone, a customer starts at once if a server is free. */
const PLAIN: Accepting = { accepts: ["poisson", "renewal", "classes", SIZE_BLIND, "shortest", "servers"] };

export const eventConservation: Solver<EventModel> = {
  method: "conservation of customers and work",
  wellConditioned: true,
  byClass: true,
  accepts: [
    ["poisson", "rateBySystem", "renewal", "gapByCustomer", "modulated", "finite", "periodic"],
    ["groups", "classes", "per-class", "timeByClass", "patienceByClass", "balkingByClass"],
    [...SIZE_BLIND, "shortest", "round-robin", "sharing", "weights", "resume", "restart", "resample"],
    ["capacity", "balking", "workloadLimit", "retries", "patience"],
    ["servers", "unlimitedServers", "timeByCustomer", "speedBySystem", "clock", "collisions"],
    ["unequalSpeeds", "failures"],
    [
      "batch",
      "timeByBatchSize",
      "batchTimeout",
      "activation",
      "activationTimer",
      "activationWork",
      "setup",
      "shutdown",
    ],
    ["atTime", "atCustomer"],
  ],
  solve(model) {
    const all = Array.from({ length: classCount(model) }, (_, index) => index);
    const [offered, served] = [total(steadyRates(model)), servedRates(model)];
    return solutionByClass(1, (index) => resultsOf(model, index === undefined ? all : [index], offered, served));
  },
};

/** The throughput of each class that arrives at a steady rate and loses nobody. It is NaN for any other class. */
export function servedRates(model: EventModel): number[] {
  const isCertain = !model.observe && !eventStability.judge(model).watchesGrowth;
  return steadyRates(model).map((rate, index) =>
    isCertain && !loses(model, index) && !reneges(model, index) ? rate : NaN,
  );
}

/** The arrival rate of each class, or NaN where it depends on the state or on the customer's number. */
function steadyRates(model: EventModel): number[] {
  const isSteady = ({ arrivals }: ArrivalStream): boolean =>
    gapOf({ ...model, arrivals }) !== undefined || arrivals.process === "modulated" || arrivals.process === "periodic";
  const steady = streamsOf(model).map(isSteady);
  return classRates(model).map((rate, index) => ((steady[index] ?? steady[0]) ? rate : NaN));
}

function refuses({ queue }: EventModel, index: number): boolean {
  return queue.capacity !== undefined || queue.workLimit !== undefined || ofClass(queue.join ?? 1, index) !== 1;
}

function loses(model: EventModel, index: number): boolean {
  return (refuses(model, index) && model.queue.retry?.probability !== 1) || model.server.collisions;
}

function reneges(model: EventModel, index: number): boolean {
  return ofClass(model.queue.patience, index) !== undefined && !nobodyWaits(model);
}

/** The results of the customers of `classes`, which are one or all. A sum that has an unknown term is NaN, and gives no result. */
function resultsOf(
  model: EventModel,
  classes: readonly number[],
  offered: number,
  served: readonly number[],
): NamedResults {
  const { arrivals, server, queue } = model;
  const sum = (term: (index: number) => number): number => total(classes.map(term));
  const known = (value: number): false | (() => number) => !Number.isNaN(value) && (() => value);
  const nobody = (does: (model: EventModel, index: number) => boolean): boolean =>
    !classes.some((index) => does(model, index));

  const throughput = sum((index) => served[index]);
  const working = sum((index) => served[index] && served[index] * meanService(model, index));
  // Failures at a constant rate lengthen every service by the same factor.
  const busy = working * (server.failures && !exponentialRate(server.failures.after) ? NaN : 1 + repairRatio(model));
  const calendar = repairRatio(model) / (1 + repairRatio(model));
  const down = server.failures?.clock === "busy" ? (working * repairRatio(model)) / server.count : calendar;

  const speed = alwaysHasFreeServer(model) ? constantSpeed(model) : undefined;
  const isMixed = classes.length > 1 && isByClass(server.time);
  const work = isMixed ? throughput > 0 && mixedWork(model, served) : workOfClass(model, classes[0]);
  // At a load of 1, each customer takes the place of one who leaves at that moment.
  const allBusy = speed !== undefined && busy >= server.count * (1 - LOAD_NOISE);
  const everyServer = (): Law => constantLaw(server.count);
  const zero = (): Law => constantLaw(0);
  const noWait = (alwaysHasFreeServer(model) || queue.discipline === "sharing") && zero;
  const neverRetries = !queue.retry || nobody(refuses);
  const isHighest = queue.discipline === "priority" && classes.every((index) => index === 0);

  const [gap, { extra }] = [gapOf(model), groupOf(model)];
  const periodic = arrivals.process === "periodic" && !model.group && arrivals;
  return {
    laws: {
      // The gap is 0 for all but the first member of a group.
      interarrival: gap
        ? () => headThen(Float64Array.of(extra / (1 + extra)), 1 / (1 + extra), gap.law())
        : periodic && (() => spacingLaw(periodic.sources, periodic.period)),
      orbit: neverRetries && zero,
      system: allBusy && everyServer,
      serving: allBusy && everyServer,
      wait: noWait,
      queue: noWait,
      delay: speed !== undefined && work && (() => serviceLaw(work, speed)),
    },
    means: {
      interarrival: offered > 0 && (() => 1 / offered),
      interdeparture: throughput > 0 && (() => 1 / throughput),
      serving: (queue.discipline !== "sharing" || speed !== undefined) && known(busy),
      system: speed !== undefined && known(busy),
    },
    served: nobody(refuses) ? () => EXACT_ONE : undefined,
    scalars: {
      loss: nobody(loses) && (() => 0),
      abandonment: nobody(reneges) && (() => 0),
      blocking: nobody(refuses) && (() => 0),
      attempts: neverRetries && (() => 1),
      preemptions: (!queue.preempt || isHighest || nobodyWaits(model)) && (() => 0),
      asleep: allBusy && (() => 0),
      throughput: known(throughput),
      utilisation: known(busy / server.count),
      down: known(down),
    },
  };
}

/** The mean time for which a server works on a customer of this class, or NaN if the work alone does not tell. */
function meanService(model: EventModel, index: number): number {
  const [{ speed }, work] = [model.server, workOfClass(model, index)];
  const isKnown = work && typeof speed === "number" && !hasAny(model, "batch", "unequalSpeeds", "restart", "resample");
  return isKnown ? distribution(work).mean / speed : NaN;
}

/** The time under repair for each unit of the time that counts towards a failure. */
function repairRatio({ server: { failures } }: EventModel): number {
  return failures ? distribution(failures.repair).mean / distribution(failures.after).mean : 0;
}

/** Whether a server is always free: there are unlimited servers, or c gaps always outlast a service. */
function alwaysHasFreeServer(model: EventModel): boolean {
  const { count } = model.server;
  if (count === Infinity) return nobodyWaits(model);
  const [gap, service] = accepts(PLAIN, model) ? [gapOf(model), serviceTimeOf(model)] : [];
  return Boolean(gap && service && count * gap.work.min * (1 + LOAD_NOISE) >= service.work.max / service.speed);
}

/** The gap between neighbours among uniform points on a circle. */
function spacingLaw(sources: number, period: number): Law {
  if (sources === 1) return constantLaw(period);
  const mean = period / sources;
  return tailLaw({
    max: period,
    mean: () => rounded(mean),
    variance: () => rounded((mean ** 2 * (sources - 1)) / (sources + 1)),
    tail: (x) => rounded(Math.exp((sources - 1) * Math.log1p(-x / period)), 1e-10),
    cdf: (x) => rounded(-Math.expm1((sources - 1) * Math.log1p(-x / period)), 1e-10),
  });
}
