/** How an event model is run: as one long path or many short ones, and with what first run length. */

import { distribution } from "../../distributions/index.js";
import { longRunMean } from "../../distributions/long-run-mean.js";
import type { DistributionSpec } from "../../distributions/spec.js";
import { evaluate } from "../../scenario/expression/formula.js";
import { arrivalRate } from "../../scenario/model/arrival-rate.js";
import { common } from "../../scenario/model/classes.js";
import { type Accepting, accepts } from "../../scenario/model/features.js";
import type { EventModel } from "../../scenario/model/model.js";
import { specAt } from "../../scenario/model/varying.js";
import { switchingTimescale } from "../chain/timescale.js";
import { memoised } from "../memoised.js";
import type { Horizon } from "../tallies.js";
import { sizeBiasedMean } from "../timescales.js";

const FIRST_CUSTOMERS = 300;
/** The first run length is this many times the longest time scale of the model. */
const FIRST_SPANS = 20;
const FIRST_OBSERVATIONS = 40;
/** Setting up a short run costs about as much as this many customers. */
export const EFFORT_OF_A_RUN = 40;

export const eventHorizon = memoised((model: EventModel): Extract<Horizon, { type: "steady" | "repeated" }> => {
  const { observe, arrivals } = model;
  const rate = arrivalRate(model);
  // A modulated source goes through all its switches up to the next arrival at once.
  const stepsPerCustomer = rate > 0 ? Math.max(1, switchingRate(model) / rate) : 1;
  if (observe) {
    const customers = observe.customer ?? rate * (observe.time ?? 0);
    const effortPerTime = EFFORT_OF_A_RUN + (customers + 1) * stepsPerCustomer;
    return { type: "repeated", firstLength: FIRST_OBSERVATIONS, effortPerTime };
  }
  if (arrivals.process === "periodic") {
    const { discarded, measured } = periodsOf(model, arrivals.period);
    const time = measured * arrivals.period;
    const effort = EFFORT_OF_A_RUN + rate * (discarded + measured) * arrivals.period;
    const firstLength = Math.max(2 * time, FIRST_CUSTOMERS / rate);
    return { type: "repeated", continuous: true, firstLength, effortPerTime: effort / time, leastEffort: effort };
  }
  const slowest = Math.max(...timescales(model, rate).filter(Number.isFinite));
  const firstLength = Math.max(FIRST_CUSTOMERS / rate, FIRST_SPANS * slowest);
  const effortPerTime = rate * stepsPerCustomer;
  return { type: "steady", continuous: true, slowest, firstLength, effortPerTime, leastEffort: stepsPerCustomer };
});

function switchingRate({ arrivals }: EventModel): number {
  if (arrivals.process !== "modulated") return 0;
  return longRunMean(arrivals.switching, (state) => arrivals.switching[state].reduce((sum, rate) => sum + rate, 0));
}

/**
 * The periods that each short run of periodic arrivals discards, and then measures. The measures are averages over the
 * phases of the sources, which one long run would draw only once, so each short run draws new phases.
 *
 * A single server with a constant service time is periodic after one period, and a gap between departures reaches back
 * into one more. Any other model discards many times the relaxation time of a queue at its load.
 */
export function periodsOf(model: EventModel, period: number): { discarded: number; measured: number } {
  if (model.run.warmup === undefined && repeatsAtOnce(model)) return { discarded: 2, measured: 1 };
  const discarded = Math.ceil((model.run.warmup ?? relaxationTime(model)) / period);
  return { discarded, measured: Math.max(1, 2 * discarded) };
}

/**
 * The mean and the size-biased mean (`span`) of the service time of a full batch. The speed is that with one customer
 * present or, if that is 0, is taken as 1.
 */
export function serviceTime(model: EventModel): { mean: number; span: number } {
  const { server } = model;
  const speed = evaluate(server.speed, () => 1) || 1;
  return { mean: distribution(workOf(model)).mean / speed, span: sizeBiasedMean(workOf(model)) / speed };
}

function workOf({ server, queue }: EventModel): DistributionSpec {
  const n = Math.min(server.batch?.max ?? 1, Math.max(1, queue.capacity ?? Infinity));
  return specAt(common(server.time), { n, customer: 0 });
}

/** One server that admits everybody and never idles while somebody waits. */
const PERIODIC_AT_ONCE: Accepting = {
  accepts: [
    ["fifo", "lifo", "random", "priority", "sharing", "custom"],
    ["periodic", "classes", "retries", "collisions"],
  ],
};

function repeatsAtOnce(model: EventModel): boolean {
  return accepts(PERIODIC_AT_ONCE, model) && model.server.time.dist === "constant";
}

function relaxationTime(model: EventModel): number {
  const { queue, server } = model;
  const rate = arrivalRate(model);
  const { mean, span } = serviceTime(model);
  const load = (rate * mean) / (server.count * (server.batch?.max ?? 1));
  // The queue length ranges over about 1 / |1 - load| places, or its capacity. Crossing that takes its square in
  // services.
  const places = Math.min(queue.capacity ?? Infinity, (queue.workLimit ?? Infinity) / mean);
  const range = load < 1 - 1e-12 ? Math.min(places + 1, 1 / (1 - load)) : Math.min(places + 1, 100);
  const diffusionTime = mean > 0 ? (span * range ** 2) / server.count : 0;
  return (FIRST_SPANS / 2) * Math.max(diffusionTime, ...timescales(model, rate).filter(Number.isFinite));
}

function timescales(model: EventModel, rate: number): number[] {
  const { arrivals, queue, server, group } = model;
  const { batch, activation } = server;
  const laws = [queue.retry?.after, activation?.setup, activation?.shutdown];
  if (arrivals.process === "finite") laws.push(arrivals.idle);
  if (arrivals.process === "renewal") laws.push(specAt(arrivals.interarrival, { customer: 0 }));
  return [
    serviceTime(model).span,
    server.clock ?? 0,
    ...laws.map((law) => (law ? sizeBiasedMean(law) : 0)),
    group ? sizeBiasedMean(group) / rate : 0,
    arrivals.process === "modulated" ? switchingTimescale(arrivals.switching, 0) : 0,
    batch ? Math.min(batch.threshold / rate, batch.timeout ?? Infinity) : 0,
    activation ? Math.min((activation.n ?? Infinity) / rate, activation.t ?? Infinity) : 0,
  ];
}
