/** Everything that is known of one batch server, each part computed when it is first needed. */

import { lazy } from "../../../numerics/lazy.js";
import { convolve, PmfSum, pmfMoment, total } from "../../../numerics/pmf/index.js";
import { sumOfSequence } from "../../../numerics/structured/geometric-tail.js";
import { Unsolved, type WorkLimit } from "../../../numerics/work-limit.js";
import { type Contents, contentsOf, normalised } from "./contents.js";
import { windowOf } from "./counts.js";
import type { Decisions } from "./decisions.js";
import { limitedDecisions } from "./limited.js";
import { limitedWaits } from "./limited-waits.js";
import { advanceSeries, allTerms } from "./series.js";
import { type BatchModel, settingOf } from "./setting.js";
import { type Service, type Setting, Station } from "./station.js";
import type { Waits } from "./tagged.js";
import { Unlimited } from "./unlimited.js";
import { unlimitedWaits } from "./waits.js";

export const WAITS = ["wait", "queueingWait", "postponingWait", "delay"] as const;
export type Wait = (typeof WAITS)[number];

/** Two routes to one figure must agree this closely, relatively, or nothing is given. */
const AGREEMENT = 1e-8;
/** A room of this many full batches is worth trying as unlimited, which is far cheaper. */
const ROOMY = 50;

export class Analysis {
  readonly station: Station;
  readonly load: number;
  readonly decisions: Decisions;
  readonly contents: Contents;
  /** Each pmf. They hold under fifo. */
  readonly waitPmfs: Readonly<Record<Wait, () => Float64Array>>;
  private readonly waits: () => Waits;

  constructor(setting: Setting, limit: WorkLimit) {
    const limited = new Station(setting, limit);
    this.load = (setting.rate * limited.service(limited.max).time.mean) / limited.max;
    const chain = setting.room === Infinity ? new Unlimited(limited) : asIfUnlimited(limited, this.load);
    this.station = chain?.station ?? limited;
    const { decisions, waits } = chain ? ofUnlimited(chain) : ofLimited(limited);
    this.decisions = decisions;
    this.waits = lazy(waits);
    this.contents = contentsOf(this.station, this.decisions);
    const { throughput, loss } = this.contents;
    requireAgreement(
      throughput + loss() * setting.rate,
      setting.rate,
      "customers served or lost against those arriving",
    );
    const ofCustomers = (rates: Float64Array): Float64Array => {
      requireAgreement(total(rates), throughput, "customers followed against those served");
      return normalised(rates);
    };
    const others = lazy(() => this.waits().others());
    this.waitPmfs = {
      queueingWait: lazy(() => ofCustomers(allTerms(this.waits().queueing, limit))),
      postponingWait: lazy(() => ofCustomers(this.waits().postponing())),
      wait: lazy(() => this.byLittle(ofCustomers(this.waitOf(others())), this.meanWait())),
      delay: lazy(() => this.byLittle(ofCustomers(this.delayOf(others())), this.meanDelay())),
    };
  }

  meanWait(): number {
    return pmfMoment(this.contents.pmfs.queue()) / this.contents.throughput;
  }

  meanDelay(): number {
    return this.meanWait() + pmfMoment(this.contents.pmfs.serving()) / this.contents.throughput;
  }

  /** The law of the size of a customer's own batch, by following the customer. */
  ownBatch(): Float64Array {
    const sizes = Float64Array.from(this.waits().others(), total);
    sizes[this.station.max] += sumOfSequence(this.waits().prompt);
    return normalised(sizes);
  }

  private waitOf(others: readonly Float64Array[]): Float64Array {
    const wait = new PmfSum().add(allTerms(this.waits().prompt, this.station.limit));
    for (const masses of others) wait.add(masses);
    return wait.masses;
  }

  private delayOf(others: readonly Float64Array[]): Float64Array {
    const { max, service, limit } = this.station;
    const byService = new Map<Service, PmfSum>();
    for (const [size, masses] of others.entries()) {
      if (masses.length > 0) byService.set(service(size), (byService.get(service(size)) ?? new PmfSum()).add(masses));
    }
    const delay = new PmfSum().add(advanceSeries(this.waits().prompt, [windowOf(service(max).pmf(), 1)], limit));
    for (const [{ pmf }, { masses }] of byService) delay.add(convolve(masses, pmf(), limit));
    return delay.masses;
  }

  private byLittle(pmf: Float64Array, mean: number): Float64Array {
    requireAgreement(1 + pmfMoment(pmf), 1 + mean, "the mean of the waits against Little's law");
    return pmf;
  }
}

interface Route {
  readonly decisions: Decisions;
  readonly waits: () => Waits;
}

function ofUnlimited(chain: Unlimited): Route {
  return { decisions: chain.decisions, waits: () => unlimitedWaits(chain) };
}

function ofLimited(station: Station): Route {
  const decisions = limitedDecisions(station);
  return { decisions, waits: () => limitedWaits(station, decisions) };
}

/** The chain without a limit, if the queue would never come near it. */
function asIfUnlimited({ setting, max, room, limit }: Station, load: number): Unlimited | undefined {
  if (room < ROOMY * max || room * (1 - load) < ROOMY * max * 0.5) return undefined;
  const chain = new Unlimited(new Station({ ...setting, room: Infinity }, limit));
  return contentsOf(chain.station, chain.decisions).pmfs.queue().length < room ? chain : undefined;
}

function requireAgreement(one: number, other: number, what: string): void {
  if (!(Math.abs(one - other) <= AGREEMENT * Math.abs(other)))
    throw new Unsolved(`the batch method failed its own check of ${what}: ${one} and ${other}`);
}

const SHARED = new WeakMap<WorkLimit, WeakMap<BatchModel, () => Analysis>>();

/** One analysis serves the solver and the approximations of a model. */
export function analysisOf(model: BatchModel, limit: WorkLimit): () => Analysis {
  const known = SHARED.get(limit) ?? new WeakMap<BatchModel, () => Analysis>();
  const analysis = known.get(model) ?? lazy(() => new Analysis(settingOf(model, limit), limit));
  SHARED.set(limit, known.set(model, analysis));
  return analysis;
}
