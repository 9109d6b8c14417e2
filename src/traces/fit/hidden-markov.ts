/**
 * Fits a Poisson hidden Markov model to a sequence of counts by the Baum-Welch (EM) algorithm (Baum, Petrie, Soules and
 * Weiss, 1970).
 */
import { addUp } from "../../scenario/add-up.js";

export interface HiddenMarkovModel {
  readonly means: readonly number[];
  readonly transitions: readonly (readonly number[])[];
  /** Without the factorials of the counts, which are the same for all models. */
  readonly logLikelihood: number;
}

const MOST_ROUNDS = 100;
/** EM has converged when a round gains less log-likelihood than this per count. */
const TOLERANCE = 1e-5;
const INITIAL_SELF_TRANSITION = 0.9;
/** The floor on probabilities and means. It keeps every path possible and every state reachable. */
const LEAST = 1e-12;

/** The better fit from two deterministic starting points: means spaced evenly, and spaced geometrically. */
export function fitHiddenMarkovModel(counts: Uint32Array, states: number): HiddenMarkovModel {
  const sorted = counts.toSorted();
  const mean = addUp(counts) / counts.length;
  const low = Math.max(sorted[Math.floor(0.1 * sorted.length)], mean / 20);
  const high = Math.max(sorted[Math.floor(0.99 * sorted.length)], 1.5 * mean);
  const shares = Array.from({ length: states }, (_, state) => state / (states - 1 || 1));
  const starts = [
    shares.map((share) => low + share * (high - low)),
    shares.map((share) => low * (high / low) ** share),
  ];
  const fits = starts.slice(0, states > 2 ? 2 : 1).map((means) => baumWelch(counts, means));
  return fits.reduce((best, fit) => (fit.logLikelihood > best.logLikelihood ? fit : best));
}

function baumWelch(counts: Uint32Array, means: readonly number[]): HiddenMarkovModel {
  const transitions = means.map((_, from) =>
    means.map((_, to) => (from === to ? INITIAL_SELF_TRANSITION : 0) + (1 - INITIAL_SELF_TRANSITION) / means.length),
  );
  const passes = new ForwardBackward(counts, means.length);
  let chain: HiddenMarkovModel = { means, transitions, logLikelihood: -Infinity };
  for (let round = 0, gain = Infinity; round < MOST_ROUNDS && gain > TOLERANCE * counts.length; round++) {
    const next = passes.improve(chain);
    gain = next.logLikelihood - chain.logLikelihood;
    chain = next;
  }
  return chain;
}

/**
 * The forward and the backward pass, scaled at each step (Rabiner, 1989). Arrays hold one row of states for each step.
 */
class ForwardBackward {
  private readonly counts: Uint32Array;
  private readonly states: number;
  private readonly distinct: number[];
  /** For each step, the place of its count among the distinct ones. */
  private readonly countIndex: Uint32Array;
  private readonly forwards: Float64Array;
  private readonly scales: Float64Array;

  constructor(counts: Uint32Array, states: number) {
    this.counts = counts;
    this.states = states;
    this.distinct = [...new Set(counts)];
    const places = new Map(this.distinct.map((count, place) => [count, place]));
    this.countIndex = counts.map((count) => places.get(count) as number);
    this.forwards = new Float64Array(counts.length * states);
    this.scales = new Float64Array(counts.length);
  }

  /** One round of EM. The likelihood is that of `chain`, which the result can only exceed. */
  improve(chain: HiddenMarkovModel): HiddenMarkovModel {
    const logs = this.distinct.map((count) => chain.means.map((mean) => count * Math.log(mean) - mean));
    const peaks = logs.map((row) => Math.max(...row));
    const emissions = Float64Array.from(logs.flatMap((row, kind) => row.map((log) => Math.exp(log - peaks[kind]))));
    const transitions = Float64Array.from(chain.transitions.flat());
    this.forward(transitions, emissions);
    let logLikelihood = 0;
    for (let step = 0; step < this.countIndex.length; step++) {
      logLikelihood += Math.log(this.scales[step]) + peaks[this.countIndex[step]];
    }
    return { ...this.backward(transitions, emissions), logLikelihood };
  }

  private forward(transitions: Float64Array, emissions: Float64Array): void {
    const { states, countIndex, forwards, scales } = this;
    for (let step = 0, at = 0; step < countIndex.length; step++, at += states) {
      let scale = 0;
      for (let to = 0; to < states; to++) {
        let reach = step === 0 ? 1 / states : 0;
        for (let from = 0; step > 0 && from < states; from++) {
          reach += forwards[at - states + from] * transitions[from * states + to];
        }
        forwards[at + to] = reach * emissions[countIndex[step] * states + to];
        scale += forwards[at + to];
      }
      for (let to = 0; to < states; to++) forwards[at + to] /= scale;
      scales[step] = scale;
    }
  }

  private backward(transitions: Float64Array, emissions: Float64Array): Omit<HiddenMarkovModel, "logLikelihood"> {
    const { states, counts, countIndex, forwards, scales } = this;
    const [visits, arrivals, ahead] = [0, 0, 0].map(() => new Float64Array(states));
    const backwards = new Float64Array(states).fill(1);
    const moves = new Float64Array(states * states);
    for (let step = countIndex.length - 1, at = step * states; step >= 0; step--, at -= states) {
      for (let to = 0; to < states; to++) {
        const share = forwards[at + to] * backwards[to];
        visits[to] += share;
        arrivals[to] += share * counts[step];
        ahead[to] = (emissions[countIndex[step] * states + to] * backwards[to]) / scales[step];
      }
      for (let from = 0; step > 0 && from < states; from++) {
        backwards[from] = 0;
        for (let to = 0; to < states; to++) {
          const onward = transitions[from * states + to] * ahead[to];
          backwards[from] += onward;
          moves[from * states + to] += forwards[at - states + from] * onward;
        }
      }
    }
    // One more step, from the end back to the start, makes the stationary distribution match the time spent in each
    // state.
    const last = forwards.subarray(-states);
    const estimated = Array.from(visits, (_, from) => {
      const row = Array.from(visits, (_, to) => moves[from * states + to] + last[from] * forwards[to] * backwards[to]);
      const sum = row.reduce((total, count) => total + count, LEAST);
      return row.map((count) => Math.max(LEAST, count / sum));
    });
    return {
      means: Array.from(visits, (stay, state) => Math.max(LEAST, arrivals[state] / (stay + LEAST))),
      transitions: estimated,
    };
  }
}
