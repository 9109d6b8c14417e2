/** Descriptive statistics of a trace: its rate, its interarrival times, and the index of dispersion of its counts. */

import type { TraceStatistics } from "../../fit-result.js";
import type { TraceArrivals } from "../../scenario/model/model.js";
import { traceDuration, traceRate } from "../../scenario/model/trace.js";
import { countBelow } from "../../scenario/sorted.js";

/** Fewer windows say little about their variance. */
const LEAST_WINDOWS = 20;

export function describeTraffic(trace: TraceArrivals): TraceStatistics {
  const [duration, rate] = [traceDuration(trace), traceRate(trace)];
  const windows: TraceStatistics["windows"] = [];
  for (let power = Math.round(-Math.log10(rate)); 10 ** power * LEAST_WINDOWS <= duration; power++) {
    windows.push(burstiness(trace, Number(`1e${power}`)));
  }
  const counted = trace.intervals?.lengths.some((length) => length > 0);
  return {
    customers: trace.times.length,
    duration,
    rate,
    ...(counted && { counted }),
    gaps: describeGaps(trace),
    windows,
  };
}

function describeGaps({ times, ticksPerUnit }: TraceArrivals): TraceStatistics["gaps"] {
  const count = times.length - 1;
  const mean = (times[count] - times[0]) / count;
  let [squares, products, longest, ties, previous] = [0, 0, 0, 0, 0];
  for (let row = 0; row < count; row++) {
    const gap = times[row + 1] - times[row];
    const deviation = gap / mean - 1;
    squares += deviation * deviation;
    products += deviation * previous;
    previous = deviation;
    longest = Math.max(longest, gap);
    ties += +(gap === 0);
  }
  const correlation = squares > 0 ? products / squares : 0;
  return { scv: squares / count, correlation, longest: longest / ticksPerUnit, ties: ties / count };
}

function burstiness(trace: TraceArrivals, length: number): TraceStatistics["windows"][number] {
  const counts = countsIn(trace, length, 0, Math.floor(traceDuration(trace) / length));
  let [sum, squares, peak] = [0, 0, 0];
  for (const count of counts) {
    sum += count;
    squares += count * count;
    peak = Math.max(peak, count);
  }
  return { length, dispersion: squares / sum - sum / counts.length, peakRate: peak / length };
}

/** The arrivals in `count` windows of this length, from window number `first` on. */
export function countsIn(trace: TraceArrivals, length: number, first: number, count: number): Uint32Array {
  const { times } = trace;
  // Slightly short, so that rounding cannot move an arrival on an edge into the window before.
  const width = length * trace.ticksPerUnit * (1 - 1e-14);
  const counts = new Uint32Array(count);
  for (let row = countBelow(times, first * width); row < times.length; row++) {
    const window = Math.floor(times[row] / width) - first;
    if (window >= count) break;
    counts[window]++;
  }
  return counts;
}
