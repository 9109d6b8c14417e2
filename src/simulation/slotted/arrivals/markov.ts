import type { DistributionSpec } from "../../../distributions/spec.js";
import { addUp } from "../../../scenario/add-up.js";
import type { MatrixRows } from "../../../scenario/model/model.js";
import type { Streams } from "../../random/streams.js";
import type { Variates } from "../../random/variates.js";
import { cachedPositivePart } from "./independent.js";
import type { SlotSource } from "./source.js";

interface State {
  /** The slots up to the next one that brings arrivals or a change of state. */
  readonly gaps: Variates;
  /** What that slot brings, as groups × states + next state. */
  readonly outcomes: Variates;
  /** The customers in a group. */
  readonly sizes: Variates;
}

const ONE: DistributionSpec = { dist: "constant", value: 1 };

/** Arrivals driven by a Markov chain that starts in state 0. Slots in which nothing happens are skipped. */
export class MarkovSource implements SlotSource {
  next = 0;
  count = 0;
  steps = 0;
  /** The state up to and including slot `next`. */
  phase = 0;
  private state = 0;
  private readonly states: readonly State[];

  constructor(states: readonly State[]) {
    this.states = states;
    this.advance();
  }

  advance(): void {
    const { gaps, outcomes, sizes } = this.states[this.state];
    this.phase = this.state;
    this.next += gaps.next();
    if (this.next === Infinity) return;
    const outcome = outcomes.next() | 0;
    const groups = (outcome / this.states.length) | 0;
    this.state = outcome - groups * this.states.length;
    this.count = groups * sizes.next();
    this.steps++;
  }

  redraw(now: number): void {
    this.next = now;
    this.state = this.phase;
    this.advance();
  }
}

export function modulatedSource(
  transitions: MatrixRows,
  counts: readonly DistributionSpec[],
  streams: Streams,
): MarkovSource {
  return new MarkovSource(
    transitions.map((row, index) => {
      const { probability, counts: sizes } = cachedPositivePart(counts[index]);
      const weights = [1 - probability, probability].flatMap((share) => row.map((chance) => share * chance));
      return stateOf(index, weights, streams.sampled(`arrivals counts ${index}`, sizes), streams);
    }),
  );
}

export function dbmapSource(matrices: readonly MatrixRows[], streams: Streams): MarkovSource {
  const ones = streams.variates("arrivals counts", ONE);
  return new MarkovSource(
    matrices[0].map((_, index) => {
      const weights = matrices.flatMap((matrix) => matrix[index]);
      return stateOf(index, weights, ones, streams);
    }),
  );
}

/** `weights` holds the probability of each outcome of a slot; that numbered `index` changes nothing. */
function stateOf(index: number, weights: readonly number[], sizes: Variates, streams: Streams): State {
  const eventful = weights.with(index, 0);
  return {
    gaps: streams.trials(`arrivals gaps ${index}`, addUp(eventful)),
    outcomes: streams.choices(`arrivals outcomes ${index}`, eventful),
    sizes,
  };
}
