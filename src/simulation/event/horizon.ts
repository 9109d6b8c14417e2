/** How an event model is run: as one long path or many short ones, and with what first run length. */

import { distribution } from "../../distributions/index.js";
import { longRunMean } from "../../distributions/long-run-mean.js";
import type { DistributionSpec } from "../../distributions/spec.js";
import { addUp } from "../../scenario/add-up.js";
import { evaluate } from "../../scenario/expression/formula.js";
import { memoised } from "../../scenario/memoised.js";
import { arrivalRate, eventRate } from "../../scenario/model/arrival-rate.js";
import { isByClass, streamsOf } from "../../scenario/model/classes.js";
import { type Accepting, accepts } from "../../scenario/model/features.js";
import type { EventModel, EventProcess } from "../../scenario/model/model.js";
import { arrivingClasses, otherTimes, workOf } from "../../scenario/model/random-times.js";
import { efficiency } from "../../scenario/model/servers.js";
import { switchingTimescale } from "../chain/timescale.js";
import type { Horizon } from "../tallies.js";
import { sizeBiasedMean } from "../timescales.js";

const FIRST_CUSTOMERS = 300;
/** The first run length is this many times the longest time scale of the model. */
const FIRST_SPANS = 20;
const FIRST_OBSERVATIONS = 40;
/** Setting up a short run costs about as much as this many customers. */
export const EFFORT_OF_A_RUN = 40;
/** A time with an infinite variance has no size-biased mean. This many times its mean stands in for that. */
const SPAN_OF_HEAVY_TAIL = 100;
/** A class that causes less than this share of the load and of the waiting sets no time scale. */
const MINOR_SHARE = 0.01;

export const eventHorizon = memoised((model: EventModel): Extract<Horizon, { type: "steady" | "repeated" }> => {
  const { observe } = model;
  const rate = arrivalRate(model);
  const stepsPerCustomer = rate > 0 ? Math.max(1, stepRate(model) / rate) : 1;
  if (observe) {
    const customers = observe.customer ?? rate * (observe.time ?? 0);
    const effortPerTime = EFFORT_OF_A_RUN + (customers + 1) * stepsPerCustomer;
    return { type: "repeated", firstLength: FIRST_OBSERVATIONS, effortPerTime };
  }
  const period = longestPeriod(model);
  if (period !== undefined) {
    const { discarded, measured } = periodsOf(model, period);
    const time = measured * period;
    const effort = EFFORT_OF_A_RUN + rate * stepsPerCustomer * (discarded + measured) * period;
    const firstLength = Math.max(2 * time, FIRST_CUSTOMERS / rate);
    return { type: "repeated", continuous: true, firstLength, effortPerTime: effort / time, leastEffort: effort };
  }
  const slowest = Math.max(...timescales(model, rate).filter(Number.isFinite));
  const firstLength = Math.max(FIRST_CUSTOMERS / rate, FIRST_SPANS * slowest);
  const effortPerTime = rate * stepsPerCustomer;
  return { type: "steady", continuous: true, slowest, firstLength, effortPerTime, leastEffort: stepsPerCustomer };
});

/** The events per unit of time that belong to no arrival: switches of modulated sources, failures and ends of quanta. */
function stepRate(model: EventModel): number {
  const { queue, server } = model;
  const switches = addUp(streamsOf(model).map(({ arrivals }) => switchingRate(arrivals)));
  const busy = Math.min(server.count, busyServers(model));
  const quanta = queue.quantum === undefined ? 0 : busy / queue.quantum;
  if (!server.failures) return switches + quanta;
  const { after, repair, clock } = server.failures;
  const failures = (clock === "busy" ? busy : server.count) / (distribution(after).mean + distribution(repair).mean);
  return switches + quanta + 2 * failures;
}

function switchingRate(arrivals: EventProcess): number {
  if (arrivals.process !== "modulated") return 0;
  return longRunMean(arrivals.switching, (state) => addUp(arrivals.switching[state]));
}

/** The longest period of the periodic sources. A model that has one is run as many short runs. */
export function longestPeriod(model: Pick<EventModel, "arrivals" | "group">): number | undefined {
  const periods = streamsOf(model).flatMap(({ arrivals }) => (arrivals.process === "periodic" ? arrivals.period : []));
  return periods.length > 0 ? Math.max(...periods) : undefined;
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
 * For each class its arrival rate, and the mean and the size-biased mean (`span`) of the service time of a full batch,
 * repairs included. The speed is that with one customer present or, if that is 0, is taken as 1.
 */
export function services(model: EventModel): { rate: number; mean: number; span: number }[] {
  const speed = (evaluate(model.server.speed, () => 1) || 1) * efficiency(model.server);
  return arrivingClasses(model).flatMap(({ index, rate }) => {
    const work = workOf(model, index);
    return work ? { rate, mean: finiteMean(work) / speed, span: spanOf(work) / speed } : [];
  });
}

/** The servers that all the customers would keep busy, one by one. */
function busyServers(model: EventModel): number {
  return addUp(services(model).map(({ rate, mean }) => rate * mean));
}

/** The mean or, where that is infinite, a value of the usual size. */
function finiteMean(law: DistributionSpec): number {
  const { mean, min } = distribution(law);
  return mean < Infinity ? mean : min;
}

/** The size-biased mean, or what stands in for it. */
export function spanOf(law: DistributionSpec): number {
  return distribution(law).variance < Infinity ? sizeBiasedMean(law) : SPAN_OF_HEAVY_TAIL * finiteMean(law);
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
  const mean = busyServers(model) / rate;
  const span = addUp(services(model).map((own) => own.rate * own.mean * own.span)) / (rate * mean);
  const load = (rate * mean) / (server.count * (server.batch?.max ?? 1));
  // The queue length ranges over about 1 / |1 - load| places, or its capacity. Crossing that takes its square in
  // services.
  const places = Math.min(queue.capacity ?? Infinity, (queue.workLimit ?? Infinity) / mean);
  const range = load < 1 - 1e-12 ? Math.min(places + 1, 1 / (1 - load)) : Math.min(places + 1, 100);
  const diffusionTime = mean > 0 ? (span * range ** 2) / server.count : 0;
  return (FIRST_SPANS / 2) * Math.max(diffusionTime, ...timescales(model, rate).filter(Number.isFinite));
}

function timescales(model: EventModel, rate: number): number[] {
  const { batch, activation, failures, clock } = model.server;
  const busyShare = Math.min(1, busyServers(model) / model.server.count);
  return [
    ...classTimescales(model),
    clock ?? 0,
    ...otherTimes(model).map(([, law]) => spanOf(law)),
    failures?.clock === "busy" ? spanOf(failures.after) / busyShare : 0,
    ...streamsOf(model).flatMap(({ arrivals, group }) => [
      group ? sizeBiasedMean(group) / (eventRate(arrivals) * distribution(group).mean) : 0,
      arrivals.process === "modulated" ? switchingTimescale(arrivals.switching, 0) : 0,
    ]),
    batch ? Math.min(batch.threshold / rate, batch.timeout ?? Infinity) : 0,
    activation ? Math.min((activation.n ?? Infinity) / rate, activation.t ?? Infinity, timeToGatherWork(model)) : 0,
  ];
}

/** Roughly the time in which the work of the D-policy arrives. */
function timeToGatherWork(model: EventModel): number {
  const inflow = addUp(
    arrivingClasses(model).map(({ index, rate }) => {
      const work = workOf(model, index);
      return work ? rate * finiteMean(work) : 0;
    }),
  );
  return (model.server.activation?.work ?? Infinity) / inflow;
}

function classTimescales(model: EventModel): number[] {
  const all = services(model);
  return isByClass(model.server.time) ? mixedTimescales(all) : all.map(({ span }) => span);
}

/** For customers who differ in their work: the services, and the gaps between the customers of a kind that matters. */
export function mixedTimescales(all: ReturnType<typeof services>): number[] {
  const load = addUp(all.map(({ rate, mean }) => rate * mean));
  const waiting = addUp(all.map(({ rate, mean, span }) => rate * mean * span));
  return all.flatMap(({ rate, mean, span }) =>
    rate * mean * Math.max(1 / load, span / waiting) < MINOR_SHARE ? span : [span, 1 / rate],
  );
}
