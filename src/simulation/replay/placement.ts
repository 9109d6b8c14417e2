/** Gives the arrivals of a trace of counts their times, afresh for each replication. */
import type { Random } from "../../distributions/distribution.js";
import type { CountedIntervals, Model, TraceArrivals } from "../../scenario/model/model.js";
import { traceOf, WRITTEN_ROWS } from "../../scenario/model/trace.js";
import { Streams } from "../random/streams.js";
import type { Replication } from "../tallies.js";

/** `model` itself, unless its trace has counts. */
export function withArrivalsPlaced(model: Model, replication: Pick<Replication, "seed" | "stage" | "index">): Model {
  const trace = traceOf(model);
  if (!trace?.intervals) return model;
  return { ...model, arrivals: placed(trace, trace.intervals, new Streams(replication).random("placement")) } as Model;
}

/** The arrivals of an interval are independent and uniform in it, as those of a Poisson process are given their number. */
function placed(trace: TraceArrivals, { starts, lengths, counts }: CountedIntervals, random: Random): TraceArrivals {
  const times = new Float64Array(trace.times.length);
  for (let [index, first] = [0, 0]; index < counts.length; first += counts[index++]) {
    // The sums of n + 1 exponential gaps, as shares of their total, are n uniform points in order.
    const end = first + counts[index];
    let sum = 0;
    for (let row = first; row < end; row++) {
      sum -= Math.log(1 - random.double());
      times[row] = sum;
    }
    const scale = lengths[index] / (sum - Math.log(1 - random.double()));
    for (let row = first; row < end; row++) times[row] = starts[index] + times[row] * scale;
  }
  const written = WRITTEN_ROWS.get(trace.times);
  if (!trace.classes && Object.keys(trace.columns).length === 0) {
    if (written) WRITTEN_ROWS.set(times, written);
    return { ...trace, times };
  }
  const order = shuffledWithin(counts, times.length, random);
  const inOrder = <Values extends Float64Array | Uint16Array | Uint32Array>(values: Values): Values =>
    values.map((_, row) => values[order[row]]) as Values;
  if (written) WRITTEN_ROWS.set(times, inOrder(written));
  const columns = Object.fromEntries(Object.entries(trace.columns).map(([name, values]) => [name, inOrder(values)]));
  return { ...trace, times, columns, ...(trace.classes && { classes: inOrder(trace.classes) }) };
}

/** Several rows may share an interval, such as one for each class. Their arrivals mix. */
function shuffledWithin(counts: Float64Array, total: number, random: Random): Uint32Array {
  const order = new Uint32Array(total);
  for (let [index, first] = [0, 0]; index < counts.length; first += counts[index++]) {
    for (let row = first; row < first + counts[index]; row++) {
      const other = first + Math.floor(random.double() * (row - first + 1));
      order[row] = order[other];
      order[other] = row;
    }
  }
  return order;
}
