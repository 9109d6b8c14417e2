/** The steady state of one batch server. Each part is computed when first needed, and checked by a second route. */

import { lazy } from "../../../numerics/lazy.js";
import { convolve, mix, PmfSum, pmfMoment, total } from "../../../numerics/pmf/index.js";
import { Unsolved, type WorkLimit } from "../../../numerics/work-limit.js";
import { type BatchContents, contentsOf, normalised } from "./contents.js";
import type { DecisionRates } from "./decisions.js";
import { finiteDecisions } from "./finite-capacity.js";
import { finiteWaits } from "./finite-waits.js";
import { InfiniteCapacityChain } from "./infinite-capacity.js";
import { infiniteWaits } from "./infinite-waits.js";
import { windowOf } from "./joint-pmf.js";
import { advanceSequence, allTerms } from "./linear-recursion.js";
import { type BatchModel, type BatchService, BatchStation } from "./station.js";
import type { WaitRates } from "./tagged-customer.js";

export const WAITS = ["wait", "queueingWait", "postponingWait", "delay"] as const;
export type BatchWait = (typeof WAITS)[number];

/** Two routes to one figure must agree within this relative error, or no value is given. */
const AGREEMENT = 1e-8;
/** A capacity of this many full batches is first tried as unlimited, which is far cheaper. */
const AMPLE_BATCHES = 50;

export class BatchAnalysis {
  readonly station: BatchStation;
  readonly load: number;
  readonly decisions: DecisionRates;
  readonly contents: BatchContents;
  /** These hold under FIFO. */
  readonly waitPmfs: Readonly<Record<BatchWait, () => Float64Array>>;
  readonly waits: () => WaitRates;

  constructor(model: BatchModel, limit: WorkLimit) {
    const given = new BatchStation(model, limit);
    this.load = (given.rate * given.service(given.max).time.mean) / given.max;
    const chain = given.capacity === Infinity ? new InfiniteCapacityChain(given) : asIfUnlimited(given, this.load);
    this.station = chain?.station ?? given;
    if (chain) {
      this.decisions = chain.decisions;
      this.waits = lazy(() => infiniteWaits(chain));
    } else {
      const decisions = finiteDecisions(given);
      this.decisions = decisions;
      this.waits = lazy(() => finiteWaits(given, decisions));
    }
    this.contents = contentsOf(this.station, this.decisions);
    const { throughput, loss } = this.contents;
    requireAgreement(throughput + loss() * given.rate, given.rate, "customers served or lost against those arriving");
    const ofCustomers = (rates: Float64Array): Float64Array => {
      requireAgreement(total(rates), throughput, "customers followed against those served");
      return normalised(rates);
    };
    this.waitPmfs = {
      queueingWait: lazy(() => ofCustomers(allTerms(this.waits().queueing, limit))),
      postponingWait: lazy(() => ofCustomers(this.waits().postponing())),
      wait: lazy(() => this.byLittle(ofCustomers(this.waitRates()), this.meanWait())),
      delay: lazy(() => this.byLittle(ofCustomers(this.delayRates()), this.meanDelay())),
    };
  }

  meanWait(): number {
    return pmfMoment(this.contents.pmfs.queue()) / this.contents.throughput;
  }

  meanDelay(): number {
    return this.meanWait() + pmfMoment(this.contents.pmfs.serving()) / this.contents.throughput;
  }

  private waitRates(): Float64Array {
    return mix([allTerms(this.waits().prompt, this.station.limit), ...this.waits().others()]);
  }

  private delayRates(): Float64Array {
    const { max, service, limit } = this.station;
    const byService = new Map<BatchService, PmfSum>();
    for (const [size, masses] of this.waits().others().entries()) {
      if (masses.length > 0) byService.set(service(size), (byService.get(service(size)) ?? new PmfSum()).add(masses));
    }
    const delay = new PmfSum().add(advanceSequence(this.waits().prompt, [windowOf(service(max).pmf(), 1)], limit));
    for (const [{ pmf }, { masses }] of byService) delay.add(convolve(masses, pmf(), limit));
    return delay.masses;
  }

  private byLittle(pmf: Float64Array, mean: number): Float64Array {
    requireAgreement(1 + pmfMoment(pmf), 1 + mean, "the mean of the waits against Little's law");
    return pmf;
  }
}

/** The chain with infinite capacity, if its queue would never come near the real capacity. */
function asIfUnlimited({ model, max, capacity, limit }: BatchStation, load: number): InfiniteCapacityChain | undefined {
  if (capacity < AMPLE_BATCHES * max || capacity * (1 - load) < AMPLE_BATCHES * max * 0.5) return undefined;
  const chain = new InfiniteCapacityChain(new BatchStation(model, limit, Infinity));
  return contentsOf(chain.station, chain.decisions).pmfs.queue().length < capacity ? chain : undefined;
}

function requireAgreement(one: number, other: number, what: string): void {
  if (!(Math.abs(one - other) <= AGREEMENT * Math.abs(other)))
    throw new Unsolved(`the batch method failed its own check of ${what}: ${one} and ${other}`);
}

const SHARED = new WeakMap<WorkLimit, WeakMap<BatchModel, () => BatchAnalysis>>();

/** One analysis serves the solver and the approximations of a model. */
export function analysisOf(model: BatchModel, limit: WorkLimit): () => BatchAnalysis {
  const known = SHARED.get(limit) ?? new WeakMap<BatchModel, () => BatchAnalysis>();
  const analysis = known.get(model) ?? lazy(() => new BatchAnalysis(model, limit));
  SHARED.set(limit, known.set(model, analysis));
  return analysis;
}
