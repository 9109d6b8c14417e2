/** Fits a distribution, by its mean and variance, to service times that come from the columns of a trace. */
import { distribution } from "../../distributions/index.js";
import type { EventModel, SlottedModel, TraceArrivals, VaryingDistribution } from "../../scenario/model/model.js";
import { TraceServiceTime } from "../../scenario/model/trace-service-time.js";
import { fitIntegerDistribution } from "./candidates.js";
import { roundParameter } from "./rounding.js";

/** Up to this size each batch has its own law; above it, sizes within a ratio of `SIZE_STEP` share one. */
const SMALL_BATCH = 16;
const SIZE_STEP = 1.1;
/** The most rows that are sampled for one batch size, or where each row's service time is itself a distribution. */
const MOST_ROWS = 2e5;

export function fitService(model: SlottedModel | EventModel, time: VaryingDistribution, trace: TraceArrivals): unknown {
  const inSlots = model.kind === "slotted";
  const timing = new TraceServiceTime(time, trace, inSlots);
  const rows = trace.times.length;
  const { batch } = model.server;
  const lawAt = (size: number): unknown => {
    const looked = timing.isFixed && !batch ? rows : Math.min(rows, MOST_ROWS);
    const { mean, variance } = momentsOf(timing, rows, size, Math.max(1, Math.floor(looked / Math.max(1, size))));
    if (variance <= (1e-6 * mean) ** 2) return inSlots ? Math.round(mean) : roundParameter(mean);
    if (inSlots) return fitIntegerDistribution(mean, variance, 1);
    return { dist: "gamma", mean: roundParameter(mean), cv: roundParameter(Math.sqrt(variance) / mean) };
  };
  if (!batch) return lawAt(1);
  const sizes = [batch.threshold === 0 || batch.startProbability !== 0 ? 0 : 1];
  for (let size = sizes[0]; size < batch.max; sizes.push(size)) {
    size = Math.min(batch.max, size < SMALL_BATCH ? size + 1 : Math.ceil(size * SIZE_STEP));
  }
  return { dist: "by-size", sizes, of: sizes.map(lawAt) };
}

/** The mean and variance of the service time of `count` batches of neighbouring rows, spaced evenly over the trace. */
function momentsOf(
  timing: TraceServiceTime,
  rows: number,
  size: number,
  count: number,
): { mean: number; variance: number } {
  let [mean, squares] = [0, 0];
  for (let batch = 0; batch < count; batch++) {
    const first = Math.floor((batch * rows) / count);
    for (let row = first; row < first + size; row++) timing.add(row % rows);
    const law = timing.isFixed ? { mean: timing.takeMean(), variance: 0 } : distribution(timing.takeLaw());
    // Welford (1962).
    const deviation = law.mean - mean;
    mean += deviation / (batch + 1);
    squares += deviation * (law.mean - mean) + law.variance;
  }
  return { mean, variance: squares / count };
}
