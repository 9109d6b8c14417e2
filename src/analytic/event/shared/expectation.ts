import { HIGHEST, LOWEST, pointWithTail } from "../../../distributions/continuous/density-table.js";
import { integrate } from "../../../numerics/quadrature.js";
import type { WorkLimit } from "../../../numerics/work-limit.js";
import { type Core, lawOf, type Piece, type Pieces } from "./random-time.js";

export interface ExpectationOptions {
  /** Only the values above `from` and up to `to` count. */
  readonly from?: number;
  readonly to?: number;
  /** Where the function has a jump, a kink or a narrow peak. */
  readonly breaks?: readonly number[];
  /** The operations in one value of the function. */
  readonly cost?: number;
  /** The relative error at which to stop, for a function that is itself known only roughly. */
  readonly tolerance?: number;
}

/**
 * E[f(X); `from` < X <= `to`] for the time X with these pieces, within 1e-10 of E|f(X)|. Towards 0 and Infinity, `f`
 * must behave like a power of x, from -2 to 4. The result is Infinity if the expectation diverges at either end.
 */
export function expectation(
  pieces: Pieces,
  f: (x: number) => number,
  limit: WorkLimit,
  { from = -Infinity, to = Infinity, breaks = [], cost = 20, tolerance = 1e-12 }: ExpectationOptions = {},
): number {
  limit.spend(cost * pieces.length, "an integral");
  let sum = 0;
  for (const { weight, shift, core } of pieces) {
    if (core) {
      const range = { from: from - shift, to: to - shift, breaks: breaks.map((x) => x - shift), cost, tolerance };
      sum += weight * overCore(core, (x) => f(shift + x), range, limit);
    } else if (shift > from && shift <= to) sum += weight * f(shift);
  }
  return sum;
}

/** A piece, or only those of its values that are above `from` and up to `to`, which it takes with this `probability`. */
export interface Part extends Piece {
  readonly within?: { readonly from: number; readonly to: number; readonly probability: number };
}

/** As `expectation`, given that X comes from this part. */
export function partMean(
  part: Part,
  f: (x: number) => number,
  limit: WorkLimit,
  options: ExpectationOptions = {},
): number {
  const whole = [{ ...part, weight: 1 }];
  if (!part.within) return expectation(whole, f, limit, options);
  const { from, to, probability } = part.within;
  // Far from the bulk of a law, all of the mass lies close to the end of the range.
  const nearEnds = [1e-4, 1e-3, 1e-2, 1e-1]
    .flatMap((gap) => [from * (1 + gap), to * (1 - gap)])
    .filter(Number.isFinite);
  const range = {
    from: Math.max(from, options.from ?? from),
    to: Math.min(to, options.to ?? to),
    breaks: [...(options.breaks ?? []), ...nearEnds],
  };
  return expectation(whole, f, limit, { ...options, ...range }) / probability;
}

const quartiles = new WeakMap<Core, number[]>();

/** Adaptive quadrature in log x, from panels that double in width away from the median. */
function overCore(
  core: Core,
  f: (x: number) => number,
  { from, to, breaks, cost, tolerance }: Required<ExpectationOptions>,
  limit: WorkLimit,
): number {
  const law = lawOf(core);
  const [low, high] = [Math.max(from, LOWEST), Math.min(to, law.max, HIGHEST)];
  if (!(low < high)) return 0;
  const weighted = (x: number): number => {
    const density = law.density(x);
    return density === 0 ? 0 : x * density * f(x);
  };
  /** What lies beyond `x`, where the mass falls as a power `index` of the factor `outwards`. */
  const beyond = (x: number, outwards: number, index: number): number => {
    if (index === Infinity || f(x) === 0) return 0;
    const fall = index - Math.log2(f(x * outwards) / f(x));
    return fall > 1e-12 ? weighted(x) / fall : Math.sign(f(x)) * Infinity;
  };
  const ends =
    (from < low ? beyond(low, 0.5, law.indexAtZero) : 0) + (high === HIGHEST ? beyond(high, 2, law.tailIndex) : 0);
  if (!Number.isFinite(ends)) return ends;

  const [lower, median, upper] = quartiles.get(core) ?? [0.75, 0.5, 0.25].map((chance) => pointWithTail(law, chance));
  quartiles.set(core, [lower, median, upper]);
  // A gamma law of a tiny shape has its quartiles far below all that matters for its moments.
  const centre = Math.max(median, law.variance < Infinity ? 1e-6 * law.mean : 0);
  const spread = Math.min(1, Math.log(upper / lower) || 1);
  const at = (x: number): number => Math.log(x / centre);
  const edges = [0, ...[...breaks, ...(law.kinks ?? [])].map(at)];
  for (let width = spread; width < 500; width *= 2) edges.push(-width, width);
  // A narrow density magnifies the rounding of x.
  const options = {
    breaks: edges,
    cost: cost + 100 * (law.phaseType()?.length ?? 1),
    tolerance: tolerance + 2e-16 / spread,
  };
  return ends + integrate((u) => weighted(centre * Math.exp(u)), at(low), at(high), limit, options);
}
