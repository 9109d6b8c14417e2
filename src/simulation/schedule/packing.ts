/** Packs the tallies of many intervals into a few arrays, and reads those of one interval back. */
import { lengthened } from "../collections/lengthened.js";
import type { IntervalTallies, QuantityTally, Tallies } from "../tallies.js";

type Packed = IntervalTallies["quantities"][string];

/** An interval begins with its five moments and bounds, and the numbers of its bins, probes and quantiles. */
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
    const { weight, mean, squares, min, max, lows, highs, weights, probes, quantiles = [] } = tallyOf(interval);
    append([weight, mean, squares, min, max, lows.length, probes.length, quantiles.length]);
    for (const bins of [lows, highs, weights]) append(bins);
    for (const { threshold, below, at, above } of probes) append([threshold, below, at, above]);
    for (const { level, value } of quantiles) append([level, value]);
    starts[interval + 1] = size;
  }
  return { numbers: numbers.slice(0, size), starts };
}

function unpacked({ numbers, starts }: Packed, interval: number): QuantityTally {
  let place = starts[interval];
  const next = (): number => numbers[place++];
  const list = (length: number): Float64Array => {
    place += length;
    return numbers.subarray(place - length, place);
  };
  const moments = { weight: next(), mean: next(), squares: next(), min: next(), max: next() };
  const [bins, probes, levels] = [next(), next(), next()];
  return {
    ...moments,
    lows: list(bins),
    highs: list(bins),
    weights: list(bins),
    probes: Array.from({ length: probes }, () => ({ threshold: next(), below: next(), at: next(), above: next() })),
    ...(levels > 0 && { quantiles: Array.from({ length: levels }, () => ({ level: next(), value: next() })) }),
  };
}

/** What one replication saw in one interval, under the same keys as the whole. */
export function talliesOfInterval(
  { quantities, scalars }: IntervalTallies,
  interval: number,
): Pick<Tallies, "quantities" | "scalars"> {
  return {
    quantities: Object.fromEntries(Object.entries(quantities).map(([key, own]) => [key, unpacked(own, interval)])),
    scalars: Object.fromEntries(
      Object.entries(scalars).map(([key, own]) => [
        key,
        { type: "ratio", numerator: own[2 * interval], denominator: own[2 * interval + 1] },
      ]),
    ),
  };
}
