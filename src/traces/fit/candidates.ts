/**
 * The arrival processes that are fitted to a trace (Poisson, renewal and Markov-modulated), as a scenario writes them.
 */
import type { Fit, TraceStatistics } from "../../fit-result.js";
import { addUp } from "../../scenario/add-up.js";
import type { TraceArrivals } from "../../scenario/model/model.js";
import { toDigits } from "../../scenario/to-digits.js";
import { fitMmpps, type MmppFit } from "./mmpp.js";
import { roundParameter } from "./rounding.js";

export type FitCandidate = Pick<Fit, "name" | "arrivals" | "schedule">;

/** If more than this share of the gaps are 0, the log's clock is coarse, and no bin may be shorter than its tick. */
const COARSE_TIES = 0.01;

/** The fitted processes, the simplest first. */
export function candidatesFor(trace: TraceArrivals, traffic: TraceStatistics, inSlots: boolean): FitCandidate[] {
  const tick = traffic.gaps.ties > COARSE_TIES ? shortestGap(trace) : 0;
  const modulated = fitMmpps(trace, Math.max(tick, +inSlots)).map((fit) => ({
    name: `modulated, ${fit.rates.length} states, bins of ${roundParameter(fit.bin)}`,
    arrivals: inSlots ? modulatedSlots(fit) : modulatedEvents(fit),
  }));
  const [poisson, ...renewals] = inSlots ? renewalSlots(traffic) : renewalEvents(trace, traffic);
  // Counts by interval say nothing of the gaps.
  return [poisson, ...(traffic.counted ? [] : renewals), ...modulated];
}

function shortestGap({ times, ticksPerUnit }: TraceArrivals): number {
  let shortest = Infinity;
  for (let row = 1; row < times.length; row++) shortest = Math.min(shortest, times[row] - times[row - 1] || Infinity);
  return shortest / ticksPerUnit;
}

function renewalEvents(trace: TraceArrivals, { rate, gaps: { scv } }: TraceStatistics): FitCandidate[] {
  const mean = roundParameter(1 / rate);
  const cv = roundParameter(Math.sqrt(scv));
  const phases = fitHyperexponential(trace, scv, 1 / rate);
  return [
    { name: "Poisson", arrivals: { process: "poisson", rate: roundParameter(rate) } },
    cv < 1e-6 ? renewal("constant", mean) : renewal("gamma", { dist: "gamma", mean, cv }),
    ...(phases ? [renewal("hyperexponential", phases)] : []),
  ];
}

function renewalSlots({ rate, gaps: { scv } }: TraceStatistics): FitCandidate[] {
  const mean = roundParameter(1 / rate);
  const cv = roundParameter(Math.sqrt(scv));
  const gaps = fitIntegerDistribution(mean, (cv * mean) ** 2, 0);
  return [
    { name: "Poisson", arrivals: { count: { dist: "poisson", mean: roundParameter(rate) } } },
    renewal(gaps.dist, gaps),
  ];
}

/** A negative binomial, Poisson or binomial distribution from `shift` on, with this mean and about this variance. */
export function fitIntegerDistribution(
  mean: number,
  variance: number,
  shift: number,
): { dist: string } & Record<string, unknown> {
  const excess = mean - shift;
  const shifted = shift > 0 ? { shift } : {};
  if (variance > 1.01 * excess && excess > 0) {
    return {
      dist: "negative-binomial",
      mean: roundParameter(mean),
      cv: roundParameter(Math.sqrt(variance) / mean),
      ...shifted,
    };
  }
  if (variance > 0.99 * excess) return { dist: "poisson", mean: roundParameter(mean), ...shifted };
  const trials = Math.max(Math.ceil(roundParameter(mean) - shift), Math.round(excess ** 2 / (excess - variance)));
  return { dist: "binomial", trials, mean: roundParameter(mean), ...shifted };
}

function renewal(law: string, interarrival: unknown): FitCandidate {
  return { name: `renewal, ${law} gaps`, arrivals: { process: "renewal", interarrival } };
}

/** The mixture of two exponentials with the first three moments of the gaps (Whitt, 1982), if there is one. */
function fitHyperexponential({ times }: TraceArrivals, scv: number, mean: number): object | undefined {
  const count = times.length - 1;
  let cubes = 0;
  for (let row = 0; row < count; row++) cubes += (((times[row + 1] - times[row]) * count) / times[count]) ** 3;
  // The mean of the chosen branch, relative to the mean gap, is a two-point variable with moments 1, `second`, `third`.
  const [second, third] = [(scv + 1) / 2, cubes / count / 6];
  const sum = (third - second) / (second - 1);
  const difference = Math.sqrt(sum ** 2 - 4 * (sum - second));
  const [short, long] = [(sum - difference) / 2, (sum + difference) / 2];
  const rare = roundParameter((1 - short) / difference);
  if (!(scv > 1.1 && short > 0 && rare > 0 && rare < 1)) return undefined;
  const probabilities = [toDigits(1 - rare, 14), rare];
  return {
    dist: "hyperexponential",
    means: [roundParameter(short * mean), roundParameter(long * mean)],
    probabilities,
  };
}

function modulatedEvents({ switching, rates }: MmppFit): Fit["arrivals"] {
  return {
    process: "modulated",
    rates: rates.map(roundParameter),
    switching: switching.map((row) => row.map(roundParameter)),
  };
}

/** A bin is at least a slot, so the rates of switching are probabilities per slot. */
function modulatedSlots({ switching, rates }: MmppFit): Fit["arrivals"] {
  const transitions = switching.map((exact, state) => {
    const row = exact.map((rate) => roundParameter(0.9999 * rate));
    return row.with(state, toDigits(1 - addUp(row), 14));
  });
  return {
    process: "modulated",
    counts: rates.map((rate) => ({ dist: "poisson", mean: roundParameter(rate) })),
    transitions,
  };
}
