/** Solves an infinite chain by cutting each of its levels at a top, which is raised until the edge holds next to nothing. */
import { dot } from "../matrix.js";
import { PmfSum, total } from "../pmf/index.js";
import { Unsolved, type WorkLimit } from "../work-limit.js";
import { type ChainRules, ContinuousChain, tooLarge, type Watch } from "./continuous-chain.js";
import { steadyState } from "./sparse-chain.js";
import { transient, uniformise } from "./uniformisation.js";

/** A forecast is trusted for a chain of a few states, or of so many times those of the last one. */
const FEW_STATES = 1e4;
const GROWTH = 16;

/** A probability distribution over the states. */
export interface StateShares<State> {
  forEach(visit: (state: State, share: number) => void): void;
  /** A bound on the mass that is left out. */
  readonly cutOff: number;
}

export interface ChainShares<State> extends StateShares<State> {
  /** The share of the states with each `ChainRules.label`. */
  byLabel(): Float64Array;
}

export interface Truncation {
  /** The tops to begin with. No mode of the distribution may hide beyond them. */
  readonly firstTops: readonly number[];
  /** Roughly, the number of states under these tops. It lets a chain be refused before it is listed. */
  size(tops: readonly number[]): number;
  /** The masses that may be left out, from the smallest up, each with the most states that it is worth. */
  readonly tolerances: readonly (readonly [tolerance: number, states: number])[];
  /** The states that may be tried although the tails so far promise a chain that is too large. */
  readonly trial: number;
  /** What the user can do about a chain that is too large. */
  readonly remedy?: string;
  /** Where `size` may be far too low: a watch over each listing, and a way to correct `size`. */
  watch?(tops: readonly number[]): Watch;
  learn?(tops: readonly number[], states: number): void;
  /** Whether a second mode is possible, so that masses which rise towards a top matter however small they are. */
  readonly mustFall?: boolean;
}

/** The stationary distribution. The work of listing states is charged to `listing`. */
export function truncatedLongRun<State extends object>(
  rules: ChainRules<State>,
  truncation: Truncation,
  listing: WorkLimit,
  limit: WorkLimit,
): ChainShares<State> {
  for (let tops = truncation.firstTops; ; ) {
    const chain = listed(rules, tops, truncation, listing);
    const { size, tolerances } = truncation;
    const shares = steadyState(chain.rates, chain.start, limit);
    const edges = tops.map((top, level) => edgeOf(chain, shares, level, top));
    const cutOff = total(edges.map(({ mass }) => mass));
    const steps = (tolerance: number): number[] => edges.map((edge) => edge.further(tolerance / edges.length));
    const raised = (by: readonly number[]): number[] => tops.map((top, level) => top + Math.ceil(by[level]));
    const [tolerance] =
      tolerances.find(([mass, states]) => cutOff <= mass || size(raised(steps(mass))) <= states) ?? [];
    const falls = edges.every((edge) => edge.falls);
    if (tolerance !== undefined && cutOff <= tolerance) {
      if (falls || !truncation.mustFall) return sharesOf(chain, shares, cutOff);
      throw new Unsolved("long queues grow further in its Markov chain, which therefore cannot be cut");
    }
    const [coarsest, most] = tolerances[tolerances.length - 1];
    let by = steps(tolerance ?? coarsest);
    let room = Math.max(FEW_STATES, GROWTH * size(tops));
    // A forecast from a small chain is often too high, and there is none until the tails fall. So the trial goes on.
    if (tolerance === undefined || !falls) {
      room = Math.min(most, truncation.trial * (falls ? 1 : 4));
      if (2 * size(tops) > room) throw tooLarge(most, truncation.remedy);
      by = by.map((step, level) => Math.min(step, tops[level]));
    }
    while (size(raised(by)) > room && Math.max(...by) > 1) by = by.map((step) => step / 2);
    tops = raised(by);
  }
}

/** The distribution at a time. */
export function truncatedAt<State extends object>(
  time: number,
  rules: ChainRules<State>,
  truncation: Truncation,
  listing: WorkLimit,
  limit: WorkLimit,
): StateShares<State> {
  const { size, tolerances } = truncation;
  const [[smallest]] = tolerances;
  for (let tops = truncation.firstTops; ; ) {
    const chain = listed(rules, tops, truncation, listing);
    const { at, average } = transient(uniformise(chain.rates, chain.exitRates()), chain.start, time, limit, smallest);
    const escaped = tops.map((_, level) => time * dot(average, chain.exitRates(level)));
    tops = tops.map((top, level) => (escaped[level] > smallest / escaped.length ? 2 * top : top));
    const [tolerance = 0] = tolerances.find(([mass, states]) => total(escaped) <= mass || size(tops) <= states) ?? [];
    if (total(escaped) <= tolerance) return sharesOf(chain, at, total(escaped) + 2 * smallest);
  }
}

function listed<State extends object>(
  rules: ChainRules<State>,
  tops: readonly number[],
  { size, tolerances, watch, learn, remedy }: Truncation,
  listing: WorkLimit,
): ContinuousChain<State> {
  const [, most] = tolerances[tolerances.length - 1];
  if (!(size(tops) <= most)) throw tooLarge(most, remedy);
  const chain = new ContinuousChain(rules, tops, listing, watch?.(tops));
  learn?.(tops, chain.size);
  return chain;
}

interface Edge {
  /** The mass near the top of a level, and that which the transitions past the top would have carried beyond it. */
  readonly mass: number;
  /** Whether the masses fall towards the top, or none lies there. */
  readonly falls: boolean;
  /** By how much the top should rise to bring the mass down to `tolerance`. */
  further(tolerance: number): number;
}

function edgeOf<State extends object>(
  chain: ContinuousChain<State>,
  shares: Float64Array,
  index: number,
  top: number,
): Edge {
  const [level, cuts] = [chain.levels[index], chain.exitRates(index)];
  if (cuts.every((rate) => rate === 0)) return { mass: 0, falls: true, further: () => 0 };
  const marginal = new PmfSum();
  for (let state = 0; state < chain.size; state++) marginal.addOne(level[state], shares[state]);
  const cut = dot(shares, cuts);
  let rises = cut;
  chain.rates.each((from, to, rate) => {
    if (level[to] > level[from]) rises += shares[from] * rate;
  });
  const margin = Math.ceil(top / 16);
  /** The mass of the nth stretch of `margin` values, from the top down. */
  const stretch = (n: number): number =>
    total(marginal.masses.subarray(top - (n + 1) * margin + 1, top - n * margin + 1));
  const mass = stretch(0) + (cut > 0 ? (top * cut) / rises : 0);
  const decay = Math.log(stretch(2) / stretch(1));
  const steepening = Math.max(0, decay - Math.log(stretch(3) / stretch(2))) || 0;
  return {
    mass,
    falls: decay > 0 || mass === 0,
    further(tolerance) {
      if (mass <= tolerance) return 0;
      // The logarithm of the masses is continued as a parabola, or as a line if it does not bend downwards.
      const fall = 1.2 * Math.log(mass / tolerance);
      const stretches = (2 * fall) / (decay + Math.sqrt(decay ** 2 + 2 * steepening * fall));
      const needed = decay > 0 ? margin * ((stretches || 0) + 2) : Infinity;
      return Math.min(7 * top, needed);
    },
  };
}

function sharesOf<State extends object>(
  { size, state, labels }: ContinuousChain<State>,
  shares: Float64Array,
  cutOff: number,
): ChainShares<State> {
  return {
    cutOff,
    byLabel() {
      const sums = new PmfSum();
      for (let i = 0; i < size; i++) sums.addOne(labels[i], shares[i]);
      return sums.masses;
    },
    forEach(visit) {
      for (let i = 0; i < size; i++) if (shares[i] > 0) visit(state(i), shares[i]);
    },
  };
}
