/** The exact solver for one batch server. */

import { lazyBy } from "../../../numerics/lazy.js";
import { pmfMoment, total } from "../../../numerics/pmf/index.js";
import { Unsolved } from "../../../numerics/work-limit.js";
import type { Quantity, Scalar } from "../../../scenario/measures/measure.js";
import { SIZE_BLIND } from "../../../scenario/model/disciplines.js";
import type { SlottedModel } from "../../../scenario/model/model.js";
import { constantLaw, type PmfOptions, pmfLaw } from "../../shared/laws.js";
import { rounded } from "../../shared/values.js";
import type { Law, Solution, Solver, Value } from "../../solver.js";
import { analysisOf, type BatchAnalysis, type BatchWait, WAITS } from "./analysis.js";
import { type BatchContent, isContent } from "./contents.js";
import { TAIL_CUT_OFF } from "./linear-recursion.js";
import { type BatchModel, isBatch, whyUnsolved } from "./parameters.js";
import type { BatchStation } from "./station.js";

export const batchServer: Solver<SlottedModel> = {
  method: "M/G/1-type chains of the batch server",
  accepts: [
    ["independent", "per-class", "joint", "modulated", "on-off", "dbmap", "renewal", "classes"],
    [...SIZE_BLIND, "capacity"],
    ["batch", "timeByBatchSize", "batchTimeout", "startProbability"],
  ],
  solve: (model, limit) =>
    isBatch(model) ? (whyUnsolved(model) ?? solutionOf(model, analysisOf(model, limit))) : undefined,
};

/** Slots: how long a customer whom the cuts left out may have waited. */
const LONG_WAIT = 1e9;

const isWait = (name: string): name is BatchWait => WAITS.includes(name as BatchWait);

function solutionOf(model: BatchModel, analysis: () => BatchAnalysis): Solution {
  const inOrder = model.queue.discipline === "fifo";
  // Under fifo, a class that is drawn independently fares like all customers.
  const isTypical = (selected: Quantity | Scalar): boolean =>
    !("phase" in selected && selected.phase !== undefined) &&
    (selected.class === undefined || (inOrder && model.classes?.shares !== undefined));
  const law = lazyBy((name: string): Law | undefined => {
    if (isContent(name)) return contentLaw(analysis(), name);
    return isWait(name) && inOrder ? waitLaw(analysis(), name) : undefined;
  });
  return {
    cost: 1e6,
    law: (quantity) => (isTypical(quantity) ? law(quantity.name) : undefined),
    moment(quantity, which) {
      if (which !== "mean" || !isTypical(quantity)) return undefined;
      if (quantity.name === "wait") return figure(analysis(), analysis().meanWait(), LONG_WAIT);
      return quantity.name === "delay" ? figure(analysis(), analysis().meanDelay(), LONG_WAIT) : undefined;
    },
    scalar: (scalar) => (isTypical(scalar) ? scalarOf(scalar, analysis, () => law("wait")) : undefined),
    whyNot: ({ name }) =>
      isWait(name) && !inOrder ? "the batch method gives the laws of the waits only under fifo" : undefined,
  };
}

function scalarOf(
  { name, within = 0 }: Scalar,
  analysis: () => BatchAnalysis,
  wait: () => Law | undefined,
): Value | undefined {
  switch (name) {
    case "throughput":
    case "utilisation":
    case "batchRate":
      return figure(analysis(), analysis().contents[name]);
    case "loss":
      return figure(analysis(), analysis().contents.loss());
    case "fill":
      return figure(analysis(), pmfMoment(analysis().contents.pmfs.batchSize()) / analysis().station.max);
    case "answeredWithin": {
      const inTime = wait()?.cdf(Math.floor(within));
      const accepted = analysis().contents.throughput / analysis().station.rate;
      return inTime && { value: accepted * inTime.value, error: 2 * inTime.error };
    }
    default:
      return undefined;
  }
}

/** Rounding, and the cuts of the arrivals and the service times, add up over the time that the queue takes to forget. */
function errorsOf({ load, station }: BatchAnalysis): Required<Pick<PmfOptions, "relativeError" | "absoluteError">> {
  const slack = Math.max(Math.abs(1 - load), station.max / station.capacity);
  return { relativeError: 1e-9 + 1e-11 / slack, absoluteError: TAIL_CUT_OFF * (10 + 1 / slack) };
}

/** `scale` is the size of the values that the mass cut off may have had. */
function figure(analysis: BatchAnalysis, value: number, scale = 1): Value {
  const { relativeError, absoluteError } = errorsOf(analysis);
  return { value, error: rounded(value, 2 * relativeError).error + scale * absoluteError };
}

function contentLaw(analysis: BatchAnalysis, name: BatchContent): Law {
  const pmf = analysis.contents.pmfs[name]();
  if (pmf.length === 0) throw new Unsolved("the server never stays idle, or too rarely to tell");
  const { max, threshold, capacity } = analysis.station;
  const most = {
    system: capacity + Math.min(max, capacity),
    queue: capacity,
    leftBehind: capacity,
    serving: Math.min(max, capacity),
    batchSize: Math.min(max, capacity),
    idleQueue: Math.min(threshold - 1, capacity),
  }[name];
  const { relativeError, absoluteError } = errorsOf(analysis);
  const law = pmfLaw(pmf, {
    relativeError,
    // It is a law given a state that may be rare.
    absoluteError: name === "idleQueue" ? absoluteError / total(analysis.decisions.idle) : absoluteError,
    min: name === "batchSize" ? smallestBatch(analysis.station) : 0,
    max: most,
  });
  return name === "serving" || name === "batchSize" ? withoutImpossibleSizes(law, analysis.station, name) : law;
}

function smallestBatch(station: BatchStation): number {
  let size = 0;
  while (!station.canStart(size)) size++;
  return size;
}

function withoutImpossibleSizes(law: Law, station: BatchStation, name: BatchContent): Law {
  const isPossible = (size: number): boolean => station.canStart(size) || (size === 0 && name === "serving");
  return { ...law, mass: (size) => (isPossible(size) ? law.mass(size) : rounded(0)) };
}

function waitLaw(analysis: BatchAnalysis, name: BatchWait): Law {
  const { threshold, max, parameters, service } = analysis.station;
  if (name === "postponingWait" && threshold <= 1) return constantLaw(0);
  const pmf = analysis.waitPmfs[name]();
  const sizes = Array.from({ length: Math.min(max, parameters.capacity) }, (_, n) => n + 1);
  const shortest = (): number =>
    sizes.reduce((least, n) => (analysis.station.canStart(n) ? Math.min(least, service(n).time.min) : least), Infinity);
  return pmfLaw(pmf, {
    ...errorsOf(analysis),
    min: name === "delay" ? shortest() : 0,
    max: name === "postponingWait" ? parameters.batch.timeout : undefined,
  });
}
