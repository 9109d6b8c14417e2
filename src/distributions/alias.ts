import { total } from "../numerics/pmf/index.js";
import type { Random, Sampler } from "./distribution.js";

/** Scratch space. V8 compiles the address of a constant array into the code, which makes a loop three times as fast. */
const WORDS = new Int32Array(1024);
const DRAWS = new Float64Array(WORDS.length);
const THRESHOLDS = new Int32Array(512);
const OUTCOMES = new Float64Array(2 * THRESHOLDS.length);

/**
 * Walker's alias method, built as by Vose (1991). The low bits of one word pick a column and the high bits one of its
 * two values. Only when those tie with the column's threshold are more bits drawn, so tiny probabilities stay exact.
 */
export class AliasTable {
  private readonly bits: number;
  /** Column c holds its own value at 2c + 1 and its alias at 2c. */
  private readonly outcomes: Float64Array;
  private readonly shifted = new Map<number, Float64Array>();
  private readonly thresholds: Int32Array;
  private readonly fractions: Float64Array;

  constructor(values: ArrayLike<number>, weights: ArrayLike<number>) {
    // At least four columns keep the high bits within a small integer.
    this.bits = Math.max(2, Math.ceil(Math.log2(weights.length)));
    const columns = 2 ** this.bits;
    const { shares, aliases } = pairUp(weights, columns);
    this.outcomes = new Float64Array(2 * columns);
    this.thresholds = new Int32Array(columns);
    this.fractions = new Float64Array(columns);
    for (let column = 0; column < columns; column++) {
      const threshold = shares[column] * 2 ** (32 - this.bits);
      this.thresholds[column] = Math.floor(threshold);
      this.fractions[column] = threshold - Math.floor(threshold);
      this.outcomes[2 * column] = values[aliases[column]];
      this.outcomes[2 * column + 1] = values[column] ?? 0;
    }
  }

  /** `shift` is added to every draw. */
  sampler(random: Random, shift = 0): Sampler {
    const outcomes = this.shifted.get(shift) ?? this.outcomes.map((value) => value + shift);
    this.shifted.set(shift, outcomes);
    return (block) => this.fill(block, random, outcomes);
  }

  private fill(block: Float64Array, random: Random, outcomes: Float64Array): void {
    const { bits, thresholds, fractions } = this;
    const isSmall = thresholds.length <= THRESHOLDS.length;
    if (isSmall) {
      THRESHOLDS.set(thresholds);
      OUTCOMES.set(outcomes);
    }
    for (let done = 0; done < block.length; done += WORDS.length) {
      const count = Math.min(WORDS.length, block.length - done);
      random.fill(WORDS, count);
      for (let i = 0; i < count; i++) {
        i = isSmall ? lookUp(THRESHOLDS, OUTCOMES, bits, i, count) : lookUp(thresholds, outcomes, bits, i, count);
        if (i === count) break;
        const column = WORDS[i] & (thresholds.length - 1);
        DRAWS[i] = outcomes[2 * column + +(random.double() < fractions[column])];
      }
      block.set(count === DRAWS.length ? DRAWS : DRAWS.subarray(0, count), done);
    }
  }
}

/** Turns `WORDS` into `DRAWS`, from `first` on, and stops at the first tie. */
function lookUp(thresholds: Int32Array, outcomes: Float64Array, bits: number, first: number, count: number): number {
  const mask = (1 << bits) - 1;
  let i = first;
  for (; i < count; i++) {
    const word = WORDS[i];
    const column = word & mask;
    const margin = ((word >>> bits) - thresholds[column]) | 0;
    if (margin === 0) break;
    // The sign bit as an index: a branch here would be mispredicted.
    DRAWS[i] = outcomes[(column << 1) | (margin >>> 31)];
  }
  return i;
}

/** For each column, the share that goes to its own value, and the alias that gets the rest. */
function pairUp(weights: ArrayLike<number>, columns: number): { shares: Float64Array; aliases: Int32Array } {
  const factor = columns / total(weights);
  const shares = new Float64Array(columns).map((_, column) => (weights[column] ?? 0) * factor);
  const heaviest = shares.reduce((best, share, column) => (share > shares[best] ? column : best), 0);
  // What rounding leaves over goes to the likeliest value.
  const aliases = new Int32Array(columns).fill(heaviest);
  const short: number[] = [];
  const tall: number[] = [];
  for (let column = 0; column < columns; column++) (shares[column] < 1 ? short : tall).push(column);
  while (short.length > 0 && tall.length > 0) {
    const taker = short.pop() as number;
    const giver = tall[tall.length - 1];
    aliases[taker] = giver;
    shares[giver] = shares[giver] - 1 + shares[taker];
    if (shares[giver] < 1) short.push(tall.pop() as number);
  }
  for (const column of tall) shares[column] = 1;
  return { shares, aliases };
}
