/**
 * M/G/1 under shortest job first (Phipps 1956) and under shortest remaining processing time, SRPT (Schrage and Miller
 * 1966). The means are found for each amount of work, and averaged over the work of each class.
 */
import { HIGHEST } from "../../../distributions/continuous/density-table.js";
import { finiteDistribution } from "../../../distributions/finite.js";
import { antiderivative } from "../../../numerics/antiderivative.js";
import { lazy } from "../../../numerics/lazy.js";
import { total } from "../../../numerics/pmf/index.js";
import type { WorkLimit } from "../../../numerics/work-limit.js";
import type { EventModel } from "../../../scenario/model/model.js";
import { difference, rounded } from "../../shared/values.js";
import type { Solver, Value } from "../../solver.js";
import { classSolution } from "../classes/results.js";
import { expectation } from "../shared/expectation.js";
import { poissonClassesOf, type Traffic } from "../shared/inputs.js";
import { lawOf, type Pieces } from "../shared/random-time.js";

export const shortestFirst: Solver<EventModel> = {
  method: "M/GI/1 size by size (Phipps, Schrage and Miller)",
  byClass: true,
  accepts: ["poisson", "renewal", "classes", "timeByClass", "shortest", "resume"],
  solve(model, limit) {
    const classes = poissonClassesOf(model);
    if (!classes) return undefined;
    const { rate, service } = classes.all;
    const preempts = model.queue.preempt !== undefined;
    const bySize = lazy(() => meansBySize(classes.all, preempts, limit));
    // Past the largest number of the integrals, a tail with a barely finite mean still holds some of the load.
    const unseen = HIGHEST ** (2 * (1 - service.work.tailIndex));
    const accuracy = 1e-9 + (1e-11 + unseen) / (1 - rate * service.mean);
    const cost = 1500 + 50 * classes.rates.length;
    return classSolution(model, 3e4, classes.rates, (index) => {
      const own = classes.services[index];
      const { wait, residence, capped, knots } = bySize();
      const isEndless = !preempts && service.variance === Infinity;
      const average = (f: (size: number) => number, factor = 1): Value =>
        rounded(factor * expectation(own.pieces(), f, limit, { from: 0, breaks: knots, cost }), accuracy);
      const atZero = own.work.mass(0) && own.work.mass(0) * wait(0);
      const delay = (size: number): number => wait(size) + (preempts ? residence(size) : size);
      const slowdown = (size: number): number => delay(size) / size;
      const held = rounded(own.mean);
      return {
        wait: rounded(isEndless ? Infinity : atZero + average(wait).value, accuracy),
        held,
        bySize: { wait, delay, accuracy, breaks: knots, cost },
        ...(preempts && {
          displaced: difference(average(residence), held),
          // An arrival pre-empts if its size is below what is left of the service.
          preemptions: difference(rounded(rate * own.mean), average(capped, rate)),
        }),
        slowdown: () => (isEndless ? rounded(Infinity) : average(slowdown, 1 / (own.speed * own.work.tail(0)))),
      };
    });
  },
};

/** Means for a customer whose service takes the time `size`. */
interface MeansBySize {
  /** Where the functions jump or bend. */
  readonly knots: readonly number[];
  wait(size: number): number;
  /** Under SRPT, the time from the first start to the departure. */
  residence(size: number): number;
  /** E[min(X, `size`)], for the service time X of another customer. */
  capped(size: number): number;
}

function meansBySize({ rate, service }: Traffic, preempts: boolean, limit: WorkLimit): MeansBySize {
  const { tail, mass } = sizesOf(service.pieces());
  const knots = knotsOf(service.pieces());
  const cost = 300 * (1 + service.pieces().length - service.atoms().length);
  const integral = (f: (size: number) => number, tolerance = 1e-13): ((size: number) => number) =>
    antiderivative(f, knots, limit, { tolerance, cost });
  // The second is half of E[min(X, size)²].
  const [capped, cappedSquare] = [integral(tail), integral((size) => size * tail(size))];
  const loadUpTo = (size: number): number => rate * (capped(size) - size * tail(size));
  return {
    knots,
    wait(size) {
      // Those of equal size go first if they came earlier, but later ones do not overtake.
      const slack = 1 - loadUpTo(size);
      const residual = rate * (preempts ? cappedSquare(size) : service.moment(2) / 2);
      return residual / (slack * (slack + rate * size * mass(size)));
    },
    residence: integral((size) => 1 / (1 - loadUpTo(size)), 1e-12 / (1 - rate * service.mean)),
    capped,
  };
}

/** The law of the sizes, read from the same pieces that are averaged over, so that rounding cannot break a tie. */
function sizesOf(pieces: Pieces): Record<"tail" | "mass", (size: number) => number> {
  const atoms = pieces.filter(({ core }) => !core);
  const weights = atoms.map(({ weight }) => weight);
  const share = total(weights);
  const listed = finiteDistribution(
    atoms.map(({ shift }) => shift),
    weights,
  );
  const smooth = pieces.flatMap(({ weight, shift, core }) => (core ? [{ weight, shift, law: lawOf(core) }] : []));
  return {
    tail: (size) =>
      smooth.reduce(
        (sum, { weight, shift, law }) => sum + weight * law.tail(size - shift),
        share && share * listed.tail(size),
      ),
    mass: (size) => share && share * listed.mass(size),
  };
}

/**
 * The atoms, the ends and kinks of each density, and points around its bulk, which may be narrow. Densities that overlap
 * share those last points, or many classes would make every integral long.
 */
function knotsOf(pieces: Pieces): number[] {
  const points = pieces.flatMap(({ shift, core }) => {
    if (!core) return [{ at: shift, leeway: 0 }];
    const { mean, variance, max, kinks = [] } = lawOf(core);
    const deviation = Math.sqrt(variance);
    const inside = (xs: number[], leeway: number): { at: number; leeway: number }[] =>
      xs.filter((x) => x >= 0 && x <= max).map((x) => ({ at: shift + x, leeway }));
    const bulk = [mean, ...[-8, -2, 2, 8].map((deviations) => mean + deviations * deviation)];
    return [...inside([0, max, ...kinks], 0), ...inside(bulk, Math.min(mean, deviation) / 2)];
  });
  const knots: number[] = [];
  for (const { at, leeway } of points.filter(({ at }) => at > 0 && at < Infinity).sort((a, b) => a.at - b.at))
    if (at - (knots.at(-1) ?? -Infinity) > leeway) knots.push(at);
  return knots;
}
