/** Fits a Markov-modulated Poisson process (MMPP) to the counts of a trace in bins of equal length. */
import { longRunMean } from "../../distributions/long-run-mean.js";
import { roundStep } from "../../round-step.js";
import { addUp } from "../../scenario/add-up.js";
import type { MatrixRows, TraceArrivals } from "../../scenario/model/model.js";
import { traceDuration, traceRate } from "../../scenario/model/trace.js";
import { fitHiddenMarkovModel, type HiddenMarkovModel } from "./hidden-markov.js";
import { countsIn } from "./trace-statistics.js";

export interface MmppFit {
  /** The length of the bins that it was fitted to. */
  readonly bin: number;
  readonly switching: MatrixRows;
  readonly rates: readonly number[];
}

const MOST_STATES = 4;
/** Enough to tell one rate from another within a few bins. */
const ARRIVALS_PER_BIN = 2;
const MOST_BINS = 20000;
const STRETCHES = 20;
/** If a state lasts fewer bins than this, too many of its bins also hold arrivals of another state. */
const LEAST_SOJOURN = 10;
const REFINEMENT = 5;
/** A transition that is expected fewer times than this in the whole trace is left out. */
const NEGLIGIBLE_MOVES = 0.01;

/**
 * Fits with two or more states, the fewest first, for as long as another state improves the Bayesian information
 * criterion. If the states last only a few bins, shorter bins are tried too. Of a trace with too many bins only some
 * stretches are fitted, so longer bins that cover all of it are tried too, to find the slow changes.
 */
export function fitMmpps(trace: TraceArrivals, shortestBin: number): MmppFit[] {
  const bin = Math.max(shortestBin, roundStep(ARRIVALS_PER_BIN / traceRate(trace)));
  const shorter = Math.max(shortestBin, roundStep(bin / REFINEMENT));
  const covering = roundStep(traceDuration(trace) / MOST_BINS);
  const usual = fitsAt(trace, bin);
  const fast = binsAreTooLong(usual) && shorter < bin ? fitsAt(trace, shorter) : [];
  const slow = covering > bin ? fitsAt(trace, covering) : [];
  return [...fast, ...usual, ...slow].sort((a, b) => a.rates.length - b.rates.length);
}

/** Judged by the fit with two states: further states may only be modelling the variance of the counts. */
function binsAreTooLong([simplest]: readonly MmppFit[]): boolean {
  return simplest?.switching.some((row) => addUp(row) * simplest.bin * LEAST_SOJOURN > 1) ?? false;
}

function fitsAt(trace: TraceArrivals, bin: number): MmppFit[] {
  const counts = sampledCounts(trace, bin);
  if (!counts.some((count) => count > 0)) return [];
  // Schwarz's (1978) criterion; k states have k² parameters.
  const penalisedLikelihood = ({ logLikelihood, means }: HiddenMarkovModel): number =>
    logLikelihood - (means.length ** 2 * Math.log(counts.length)) / 2;
  const fits: MmppFit[] = [];
  for (let states = 2, simpler = fitHiddenMarkovModel(counts, 1); states <= MOST_STATES; states++) {
    const chain = fitHiddenMarkovModel(counts, states);
    if (!(penalisedLikelihood(chain) > penalisedLikelihood(simpler))) break;
    fits.push(mmppOf(chain, bin, counts.length, traceRate(trace)));
    simpler = chain;
  }
  return fits;
}

function sampledCounts(trace: TraceArrivals, bin: number): Uint32Array {
  const bins = Math.floor(traceDuration(trace) / bin) + 1;
  if (bins <= MOST_BINS + 1) return countsIn(trace, bin, 0, bins);
  const counts = new Uint32Array(MOST_BINS);
  const length = MOST_BINS / STRETCHES;
  for (let stretch = 0; stretch < STRETCHES; stretch++) {
    counts.set(countsIn(trace, bin, Math.floor((stretch * bins) / STRETCHES), length), stretch * length);
  }
  return counts;
}

/** The states in the order of their rates, which are scaled to give the rate of the trace. */
function mmppOf({ means, transitions }: HiddenMarkovModel, bin: number, bins: number, rate: number): MmppFit {
  const order = means.map((_, state) => state).sort((a, b) => means[a] - means[b]);
  const moves = (from: number, to: number): number =>
    bins * longRunMean(transitions, (state) => +(state === from)) * transitions[from][to];
  // A state that is hardly ever visited keeps its transitions, so that it does not become absorbing.
  const isKept = (from: number, to: number): boolean =>
    from !== to && (moves(from, to) >= NEGLIGIBLE_MOVES || transitions[from][to] >= NEGLIGIBLE_MOVES);
  const switching = order.map((from) => order.map((to) => (isKept(from, to) ? transitions[from][to] / bin : 0)));
  const scale = rate / longRunMean(transitions, (state) => means[state]);
  const rates = order.map((state) => (means[state] * bins < NEGLIGIBLE_MOVES ? 0 : scale * means[state]));
  return { bin, switching, rates };
}
