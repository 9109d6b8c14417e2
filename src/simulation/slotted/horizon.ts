/** The first run length of a slotted model, and the effort that a slot takes. */

import { distribution } from "../../distributions/index.js";
import type { DistributionSpec } from "../../distributions/spec.js";
import { addUp } from "../../scenario/add-up.js";
import { memoised } from "../../scenario/memoised.js";
import { arrivalRate, slottedClassRates } from "../../scenario/model/arrival-rate.js";
import { isByClass, ofClass } from "../../scenario/model/classes.js";
import type { SlottedModel } from "../../scenario/model/model.js";
import { largestBatch, startsEmptyBatches } from "../../scenario/model/servers.js";
import { specAt } from "../../scenario/model/varying.js";
import type { Horizon } from "../tallies.js";
import { arrivalStepRate, arrivalTimescale, chainTimescale, sizeBiasedMean } from "../timescales.js";

const FIRST_CUSTOMERS = 300;
/** The first run length is this many times the longest time scale of the model. */
const FIRST_SPANS = 20;
const SHORTEST = 100;

export const slottedHorizon = memoised((model: SlottedModel): Extract<Horizon, { type: "steady" }> => {
  const rate = arrivalRate(model);
  const spans = [arrivalTimescale(model.arrivals, rate), ...serverTimescales(model, rate)];
  const slowest = Math.max(...spans.filter(Number.isFinite));
  const lengths = [FIRST_CUSTOMERS / rate, FIRST_SPANS * slowest].filter(Number.isFinite);
  const firstLength = Math.ceil(Math.max(SHORTEST, ...lengths));
  const efforts = [rate, arrivalStepRate(model.arrivals), serverStepRate(model), 1 / firstLength];
  return { type: "steady", slowest, firstLength, effortPerTime: Math.max(...efforts) };
});

function serverTimescales(model: SlottedModel, rate: number): number[] {
  const { batch, activation, availability } = model.server;
  const spans = isByClass(model.server.time)
    ? classTimescales(model)
    : [sizeBiasedMean(timeOf(model, batch?.max ?? 1))];
  if (batch) spans.push(Math.min(batch.threshold / rate, batch.timeout ?? Infinity));
  if (startsEmptyBatches(model)) spans.push(sizeBiasedMean(timeOf(model, 0)));
  if (availability) spans.push(chainTimescale(availability.transitions));
  if (activation) {
    const { n = Infinity, t = Infinity, setup, shutdown } = activation;
    spans.push(Math.min(n / rate, t), setup ? sizeBiasedMean(setup) : 0, shutdown ? sizeBiasedMean(shutdown) : 0);
  }
  return spans;
}

/** The service of each class, and the gap between its customers in so far as it brings the work. */
function classTimescales(model: SlottedModel): number[] {
  const work = workByClass(model);
  const total = addUp(work);
  return slottedClassRates(model).flatMap((rate, index) =>
    rate > 0 ? [sizeBiasedMean(timeOf(model, 1, index)), work[index] / total / rate] : [0],
  );
}

/** The steps per slot. Vacations are simulated one by one, and so are the busy slots of an unreliable server. */
function serverStepRate(model: SlottedModel): number {
  const { count, availability } = model.server;
  if (startsEmptyBatches(model)) return Math.max(availability ? 1 : 0, count / distribution(timeOf(model, 0)).mean);
  return availability ? Math.min(1, addUp(workByClass(model))) : 0;
}

/** The slots of work that each class brings per slot, if every customer takes the time of a full batch. */
function workByClass(model: SlottedModel): number[] {
  const size = model.server.batch?.max ?? 1;
  return slottedClassRates(model).map((rate, index) => rate && rate * distribution(timeOf(model, size, index)).mean);
}

/** With a small capacity a full batch may never start, so the largest batch that can start is used instead. */
function timeOf(model: SlottedModel, size: number, classIndex = 0): DistributionSpec {
  return specAt(ofClass(model.server.time, classIndex), { n: Math.min(size, largestBatch(model)) });
}
