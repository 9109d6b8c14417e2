/**
 * The laws of M/G/1 with classes that have their own work, by delay cycles: under FIFO, LIFO and random order (Takács
 * 1963), under priority (Cobham 1954; Kesten and Runnenburg 1957), and with pre-emption that keeps the work done.
 */

import { type MomentFunction, ofSum } from "../../../distributions/moments.js";
import { lazy } from "../../../numerics/lazy.js";
import { total } from "../../../numerics/pmf/index.js";
import type { WorkLimit } from "../../../numerics/work-limit.js";
import { isByClass } from "../../../scenario/model/classes.js";
import type { EventModel } from "../../../scenario/model/model.js";
import { constantLaw } from "../../shared/laws.js";
import { type MeanVariance, sumOf } from "../../shared/mean-variance.js";
import { rounded } from "../../shared/values.js";
import type { Law, Solver, Value } from "../../solver.js";
import { meanSlowdown } from "../classes/own-work.js";
import { type ClassTimes, classSolution } from "../classes/results.js";
import { groupOf, type PoissonClasses, poissonClassesOf, type Traffic } from "../shared/inputs.js";
import { invertedLaw, type TailTransform } from "../shared/inversion.js";
import { transformCost } from "../shared/transform.js";
import { arrivalsDuring, countMoments } from "./arrivals-during.js";
import { delayCycle, delayCycleLaw, delayCycleMoments, shortestOf } from "./delay-cycle.js";
import { cycleMoments, withMoments, workMoments } from "./higher-moments.js";
import { Mg1Transforms, NO_TIME, thenServed } from "./transforms.js";

const COST = 3e4;
/** About so many transforms of the mixed work go into a quantile, for each class that has others above it. */
const MIXTURE_WORK = 6000;

export const mg1Disciplines: Solver<EventModel> = {
  method: "M/GI/1 by delay cycles (Cobham, Takács)",
  byClass: true,
  accepts: ["poisson", "renewal", "classes", "timeByClass", "fifo", "lifo", "random", "priority", "resume"],
  solve(model, limit) {
    const classes = poissonClassesOf(model);
    // The Pollaczek-Khinchine solver has all of plain FIFO.
    if (!classes || (model.queue.discipline === "fifo" && !isByClass(model.server.time))) return undefined;
    const ofClass = (index: number): ClassTimes =>
      timesOf(
        model,
        { rate: classes.rates[index], service: classes.services[index] },
        waitOf(model, classes, index, limit),
        limit,
      );
    if (model.queue.discipline === "priority") {
      const solution = classSolution(model, COST, classes.rates, ofClass);
      const work = lazy(() => MIXTURE_WORK * (classes.rates.length - 1) * transformCost(classes.all.service.pieces()));
      return {
        ...solution,
        law(quantity) {
          if (quantity.class === undefined && ["wait", "delay"].includes(quantity.name))
            limit.foresee(work(), "inverting a Laplace transform for each class");
          return solution.law?.(quantity);
        },
      };
    }
    // All classes wait alike, so all customers together are one class whose work is the mixture.
    const { laws } = timesOf(model, classes.all, waitOf(model, classes, 0, limit), limit);
    return classSolution(model, COST, classes.rates, ofClass, { wait: laws?.wait, delay: laws?.delay });
  },
};

/** A wait that is a delay cycle: it starts with the `initial` time, and the `overtaking` customers extend it. */
interface Wait {
  readonly initial: () => TailTransform;
  readonly initialMoments: MeanVariance;
  /** The raw moments of the initial time, under a discipline that has a law. */
  readonly rawMoments: MomentFunction;
  readonly overtaking?: Traffic;
}

function timesOf(model: EventModel, { rate, service }: Traffic, cycle: Wait, limit: WorkLimit): ClassTimes {
  const { discipline, preempt } = model.queue;
  const { initial, initialMoments, overtaking } = cycle;
  const interrupting = preempt && overtaking;
  const load = (interrupting?.rate ?? 0) * (interrupting?.service.mean ?? 0);
  const wait = delayCycleMoments(initialMoments, overtaking);
  const delay = sumOf(wait, delayCycleMoments(service, interrupting));

  const waitCycle = lazy(() => ({ ...delayCycle(initial(), overtaking, limit), ...wait }));
  const delayCycled = lazy(() => ({
    ...(interrupting
      ? delayCycle(thenServed(initial(), service), interrupting, limit)
      : thenServed(waitCycle(), service)),
    ...delay,
  }));
  const delayLaw = (): Law =>
    interrupting
      ? delayCycleLaw(thenServed(initial(), service), interrupting, delay, limit)
      : invertedLaw(waitCycle(), limit, service);
  const ofWait = cycleMoments(cycle.rawMoments, overtaking);
  const ofDelay = ofSum(ofWait, cycleMoments(service.moment, interrupting));
  const isFifo = discipline === "fifo" || discipline === "priority";
  const exact = (value: number): Value => rounded(value, 1e-11);
  return {
    wait: exact(wait.mean),
    held: exact(service.mean),
    displaced: exact((service.mean * load) / (1 - load)),
    preemptions: exact((interrupting?.rate ?? 0) * service.mean),
    slowdown: () => meanSlowdown(exact(wait.mean), service, limit, 1 / (1 - load)),
    bySize: { wait: () => wait.mean, delay: (time) => wait.mean + time / (1 - load), accuracy: 1e-11 },
    laws:
      discipline === "random"
        ? {}
        : {
            wait: () => (wait.mean === 0 ? constantLaw(0) : withMoments(invertedLaw(waitCycle(), limit), ofWait)),
            delay: () => withMoments(delayLaw(), ofDelay),
            queue: isFifo && !interrupting && (() => arrivalsDuring(waitCycle(), rate, limit)),
            system: isFifo && (() => arrivalsDuring(delayCycled(), rate, limit)),
          },
    variances: {
      wait: () => exact(wait.variance),
      delay: () => exact(delay.variance),
      queue: isFifo && !interrupting && (() => exact(countMoments(wait, rate).variance)),
      system: isFifo && (() => exact(countMoments(delay, rate).variance)),
    },
  };
}

function waitOf(model: EventModel, classes: PoissonClasses, index: number, limit: WorkLimit): Wait {
  const { discipline, preempt } = model.queue;
  const transformsOf = ({ rate, service }: Traffic): Mg1Transforms =>
    new Mg1Transforms(rate, service, groupOf(model), limit);
  /** The wait for the work of the classes `ahead`, and for the rest of a service of the `others`. */
  const behind = (ahead: Traffic | undefined, others: Traffic | undefined, overtaking?: Traffic): Wait => {
    const initial = lazy((): TailTransform => {
      const time = ahead ? transformsOf(ahead).workBehind(others) : others ? transformsOf(others).residual() : NO_TIME;
      // Only without overtaking are all the sharp kinks known, and taken out.
      const ripplePeriod = shortestOf(ahead?.service.ripplePeriod, others?.service.ripplePeriod);
      return overtaking ? { ...time, ripplePeriod } : time;
    });
    return {
      initial,
      initialMoments: momentsBehind(ahead, others),
      rawMoments: workMoments(ahead, others),
      overtaking,
    };
  };
  if (discipline === "lifo") return behind(undefined, preempt ? undefined : classes.all, classes.all);
  if (discipline !== "priority") {
    const wait = behind(classes.all, undefined);
    return discipline === "random"
      ? { ...wait, initialMoments: inRandomOrder(wait.initialMoments, classes.all) }
      : wait;
  }
  const lower = preempt ? undefined : classes.between(index + 1, classes.rates.length);
  return behind(classes.between(0, index + 1), lower, classes.between(0, index));
}

function momentsBehind(ahead: Traffic | undefined, others: Traffic | undefined): MeanVariance {
  const flow = (order: number, ...parts: (Traffic | undefined)[]): number =>
    total(parts.map((part) => (part ? part.rate * part.service.moment(order) : 0)));
  const slack = 1 - flow(1, ahead);
  const [work, residual] = [ahead, others].map((part) => flow(2, part) / (2 * slack));
  const third = flow(3, ahead, others) / (3 * slack);
  return { mean: work + residual, variance: third < Infinity ? third + work ** 2 - residual ** 2 : Infinity };
}

/** Against FIFO, the second moment grows by a factor that depends on the load alone. */
function inRandomOrder({ mean, variance }: MeanVariance, { rate, service }: Traffic): MeanVariance {
  const half = (rate * service.mean) / 2;
  return { mean, variance: (variance + half * mean ** 2) / (1 - half) };
}
