/**
 * The exact solver for one batch server in slotted time, with a start threshold and a timeout (Claeys 2011). The queue
 * is divided, from the front, into closed batches of `max` customers and one open batch. A decision is a slot boundary
 * at which the server is free: it then starts a batch or stays idle.
 */

import { total } from "../../../numerics/pmf/index.js";
import { Unsolved } from "../../../numerics/work-limit.js";
import { SIZE_BLIND } from "../../../scenario/model/disciplines.js";
import type { SlottedModel } from "../../../scenario/model/model.js";
import { constantLaw, type PmfOptions, pmfLaw } from "../../shared/laws.js";
import { type NamedResults, solutionOf } from "../../shared/solution.js";
import { rounded } from "../../shared/values.js";
import type { Law, Solver, Value } from "../../solver.js";
import { analysisOf, type BatchAnalysis, type BatchWait, WAITS } from "./analysis.js";
import { type BatchContent, CONTENTS } from "./contents.js";
import { TAIL_CUT_OFF } from "./linear-recursion.js";
import { isBatch } from "./station.js";

export const batchServer: Solver<SlottedModel> = {
  method: "M/G/1-type chains of the batch server",
  accepts: [
    ["independent", "per-class", "joint", "modulated", "on-off", "dbmap", "renewal", "classes"],
    [...SIZE_BLIND, "capacity"],
    ["batch", "timeByBatchSize", "batchTimeout", "startProbability"],
  ],
  solve(model, limit) {
    if (!isBatch(model)) return undefined;
    const { timeout = 0, threshold } = model.server.batch;
    if (timeout > 0 && threshold > 1 && model.queue.discipline !== "fifo")
      return "with a timeout, the order of service decides when batches start, and the batch method covers only fifo";
    return solutionOf(model, 1e6, resultsOf(analysisOf(model, limit)));
  },
};

/** A bound, in slots, on the wait of a customer whom the truncation has left out. */
const LONG_WAIT = 1e9;

function resultsOf(analysis: () => BatchAnalysis): NamedResults {
  /** `scale` bounds the values that the truncated mass may have had. */
  const figure =
    (read: (solved: BatchAnalysis) => number, scale = 1) =>
    (): Value => {
      const { relativeError, absoluteError } = errorsOf(analysis());
      return rounded(read(analysis()), 2 * relativeError, scale * absoluteError);
    };
  return {
    laws: Object.fromEntries([
      ...CONTENTS.map((name) => [name, () => contentLaw(analysis(), name)]),
      ...WAITS.map((name) => [name, () => waitLaw(analysis(), name)]),
    ]),
    means: {
      wait: figure((solved) => solved.meanWait(), LONG_WAIT),
      delay: figure((solved) => solved.meanDelay(), LONG_WAIT),
    },
    scalars: {
      throughput: figure(({ contents }) => contents.throughput),
      utilisation: figure(({ contents }) => contents.utilisation),
      batchRate: figure(({ contents }) => contents.batchRate),
      fill: figure(({ contents }) => contents.fill),
      loss: figure(({ contents }) => contents.loss()),
    },
    served: figure(({ contents, station }) => contents.throughput / station.rate),
  };
}

/** Rounding errors, and those of truncating the arrivals and services, add up over the relaxation time of the queue. */
function errorsOf({ load, station }: BatchAnalysis): Required<Pick<PmfOptions, "relativeError" | "absoluteError">> {
  const slack = Math.max(Math.abs(1 - load), station.max / station.capacity);
  return { relativeError: 1e-9 + 1e-11 / slack, absoluteError: TAIL_CUT_OFF * (10 + 1 / slack) };
}

function contentLaw(analysis: BatchAnalysis, name: BatchContent): Law {
  const pmf = analysis.contents.pmfs[name]();
  if (pmf.length === 0) throw new Unsolved("the server is never idle, or is idle too rarely for this to be computed");
  const { station } = analysis;
  const { max, threshold, capacity } = station;
  const largest = {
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
    // The idle queue is conditioned on an idle server, which may be rare.
    absoluteError: name === "idleQueue" ? absoluteError / total(analysis.decisions.idle) : absoluteError,
    min: name === "batchSize" ? station.batchSizes()[0] : 0,
    max: largest,
  });
  if (name !== "serving" && name !== "batchSize") return law;
  const isPossible = (size: number): boolean => station.canStart(size) || (size === 0 && name === "serving");
  return { ...law, mass: (size) => (isPossible(size) ? law.mass(size) : rounded(0)) };
}

function waitLaw(analysis: BatchAnalysis, name: BatchWait): Law {
  const { threshold, model, service } = analysis.station;
  if (name === "postponingWait" && threshold <= 1) return constantLaw(0);
  const pmf = analysis.waitPmfs[name]();
  const shortest = (): number =>
    analysis.station
      .batchSizes()
      .reduce((least, n) => (n > 0 ? Math.min(least, service(n).time.min) : least), Infinity);
  return pmfLaw(pmf, {
    ...errorsOf(analysis),
    min: name === "delay" ? shortest() : 0,
    max: name === "postponingWait" ? model.server.batch.timeout : undefined,
  });
}
