/** How a contention model is run: as one long path or as single trees, and with what first run length. */
import { distribution } from "../../distributions/index.js";
import { memoised } from "../../scenario/memoised.js";
import { arrivalRate } from "../../scenario/model/arrival-rate.js";
import type { ContentionModel } from "../../scenario/model/model.js";
import type { Horizon } from "../tallies.js";
import { arrivalStepRate, arrivalTimescale } from "../timescales.js";

const FIRST_REQUESTS = 300;
/** The first run length is this many times the longest time scale of the model. */
const FIRST_SPANS = 30;

export const contentionHorizon = memoised((model: ContentionModel): Horizon => {
  const { access, arrivals, tree } = model;
  const rate = arrivalRate(model);
  if (access.mechanism === "single") {
    const firstLength = Math.ceil(rate > 0 ? Math.max(FIRST_SPANS, FIRST_REQUESTS / rate) : FIRST_REQUESTS);
    return { type: "repeated", firstLength, effortPerTime: Math.max(1, rate) };
  }
  const s = "s" in access ? (access.s ?? 0) : 0;
  if (!Number.isInteger(s))
    return { type: "none", reason: "a fractional access.s has no pattern of slots to simulate" };

  const frame = "frame" in access && access.frame ? access.frame.length : 1;
  const period = (s + 1) * frame;
  const spans = [
    period,
    arrivals ? arrivalTimescale(arrivals, rate) : 0,
    ...(tree.work ?? []).map((spec) => frame * distribution(spec).mean),
  ];
  const slowest = Math.max(...spans.filter(Number.isFinite));
  const lengths = [FIRST_REQUESTS / (arrivals ? rate : 1 / frame), FIRST_SPANS * slowest];
  const firstLength = Math.ceil(Math.max(...lengths.filter(Number.isFinite)));
  const effortPerTime = arrivals ? Math.max(rate, arrivalStepRate(arrivals), 1 / firstLength) : 1 / frame;
  return { type: "steady", slowest, firstLength, effortPerTime };
});
