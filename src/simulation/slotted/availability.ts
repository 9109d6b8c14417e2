import { addUp } from "../../scenario/add-up.js";
import { memoised } from "../../scenario/memoised.js";
import type { Availability, MatrixRows } from "../../scenario/model/model.js";
import type { Streams } from "../random/streams.js";
import type { Variates } from "../random/variates.js";

/** The availability of the servers, which are up in some slots and down in others. */
export interface AvailabilityProcess {
  /** Each call names a later slot than the one before. */
  isUp(slot: number): boolean;
}

interface State {
  readonly sojourns: Variates;
  readonly exits: Variates;
  /** 1 for a slot that is up, 0 for one that is down. */
  readonly works: Variates;
}

/** Beyond this many unobserved slots, powers of the matrix are quicker than following every change of state. */
const LONG_GAP = 64;

/** The transition matrix to the powers 1, 2, 4, ..., as far as they have been needed. */
const powersOf = memoised((transitions: MatrixRows): MatrixRows[] => [transitions]);

/** Availability that depends on the state of a Markov chain, which is in state 0 in slot 1. */
export class MarkovAvailability implements AvailabilityProcess {
  /** The state in the slot last asked about. */
  state = 0;
  /** The last slot of the present sojourn. */
  private until = 0;
  private readonly states: readonly State[];
  readonly powers: MatrixRows[];
  private readonly uniforms: Variates;

  constructor({ transitions, up }: Availability, streams: Streams) {
    this.states = transitions.map((row, index) => {
      const exits = row.with(index, 0);
      return {
        sojourns: streams.trials(`availability sojourns ${index}`, addUp(exits)),
        exits: streams.choices(`availability exits ${index}`, exits),
        works: streams.choices(`availability ${index}`, [1 - up[index], up[index]]),
      };
    });
    this.powers = powersOf(transitions);
    this.uniforms = streams.uniforms("availability leaps");
    this.until = this.states[0].sojourns.next();
  }

  isUp(slot: number): boolean {
    while (this.until < slot) {
      this.state = this.states[this.state].exits.next() | 0;
      if (slot - this.until > LONG_GAP) {
        this.leap(slot - this.until - 1);
        this.until = slot - 1;
      }
      this.until += this.states[this.state].sojourns.next();
    }
    return this.states[this.state].works.next() === 1;
  }

  /** Draws afresh how long the state lasts. `slot` is the one last asked about. */
  redraw(slot: number): void {
    this.until = slot - 1 + this.states[this.state].sojourns.next();
  }

  private leap(slots: number): void {
    for (let bit = 0, left = slots; left > 0; bit++, left = Math.floor(left / 2)) {
      this.powers[bit] ??= squared(this.powers[bit - 1]);
      if (left % 2 === 1) this.state = pick(this.powers[bit][this.state], this.uniforms.next());
    }
  }
}

/** Rows are scaled back to a sum of 1, or their rounding errors would double with every squaring. */
function squared(matrix: MatrixRows): MatrixRows {
  return matrix.map((row) => {
    const product = row.map((_, to) => row.reduce((sum, chance, via) => sum + chance * matrix[via][to], 0));
    const total = addUp(product);
    return product.map((chance) => chance / total);
  });
}

function pick(probabilities: readonly number[], uniform: number): number {
  let rest = uniform;
  for (let index = 0; index < probabilities.length; index++) {
    rest -= probabilities[index];
    if (rest < 0) return index;
  }
  return probabilities.findLastIndex((chance) => chance > 0);
}
