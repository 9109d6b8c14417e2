/** Packs the tallies of many intervals into a few arrays, and reads those of one interval back. */
import { lengthened } from "../collections/lengthened.js";
import type { IntervalTallies, Probe, QuantityTally, ScalarTally, Tallies } from "../tallies.js";

type Packed = IntervalTallies["quantities"][string];

/** An interval begins with its five moments and bounds, and the numbers of its bins, probes and quantiles. It ends with its powers. */
const HEAD = 8;

export function packed(count: number, tallyOf: (interval: number) => QuantityTally): Packed {
  const starts = new Uint32Array(count + 1);
  let numbers = new Float64Array(HEAD * count);
  let size = 0;
  const append = (part: ArrayLike<number>): void => {
    if (size + part.length > numbers.length) numbers = lengthened(numbers, 2 * (size + part.length));
    for (let i = 0; i < part.length; i++) numbers[size++] = part[i];
  };
  for (let interval = 0; interval < count; interval++) {
    const { weight, mean, squares, min, max, lows, highs, weights, probes, quantiles = [], powers } = tallyOf(interval);
    append([weight, mean, squares, min, max, lows.length, probes.length, quantiles.length]);
    for (const bins of [lows, highs, weights]) append(bins);
    for (const { threshold, below, at, above } of probes) append([threshold, below, at, above]);
    for (const { level, value } of quantiles) append([level, value]);
    if (powers) append(powers);
    starts[interval + 1] = size;
  }
  return { numbers: numbers.slice(0, size), starts };
}

const NO_BINS = new Float64Array(0);

/** This is called millions of times, so it makes no object that it can do without. */
function unpacked({ numbers, starts }: Packed, interval: number): QuantityTally {
  const head = starts[interval];
  const bins = numbers[head + 5];
  const list = (nth: number): Float64Array =>
    bins === 0 ? NO_BINS : numbers.subarray(head + HEAD + nth * bins, head + HEAD + (nth + 1) * bins);
  let place = head + HEAD + 3 * bins;
  const next = (): number => numbers[place++];
  const probes: Probe[] = [];
  const quantiles: { level: number; value: number }[] = [];
  while (probes.length < numbers[head + 6])
    probes.push({ threshold: next(), below: next(), at: next(), above: next() });
  while (quantiles.length < numbers[head + 7]) quantiles.push({ level: next(), value: next() });
  return {
    weight: numbers[head],
    mean: numbers[head + 1],
    squares: numbers[head + 2],
    min: numbers[head + 3],
    max: numbers[head + 4],
    lows: list(0),
    highs: list(1),
    weights: list(2),
    probes,
    quantiles: quantiles.length > 0 ? quantiles : undefined,
    powers: place < starts[interval + 1] ? numbers.subarray(place, starts[interval + 1]) : undefined,
  };
}

/** What one replication saw in one interval, under the same keys as the whole. */
export function talliesOfInterval(all: IntervalTallies, interval: number): Pick<Tallies, "quantities" | "scalars"> {
  const quantities: Record<string, QuantityTally> = {};
  const scalars: Record<string, ScalarTally> = {};
  for (const key in all.quantities) quantities[key] = unpacked(all.quantities[key], interval);
  for (const key in all.scalars) {
    const own = all.scalars[key];
    scalars[key] = { type: "ratio", numerator: own[2 * interval], denominator: own[2 * interval + 1] };
  }
  return { quantities, scalars };
}
