import { lengthened } from "../collections/lengthened.js";
import type { QuantityTally } from "../tallies.js";
import type { BlockRecorder } from "./recorder.js";

/** A distribution function that is this close to the level of a quantile counts as having reached it. */
const REACHED = 1e-12;

const BLOCK_LENGTH = 2 ** 14;

/** Numbers in blocks, of which only the first is ever copied: there may be 50 million, or 100,000 lists of a few. */
class BlockList {
  size = 0;
  private readonly blocks: Float64Array[] = [];

  push(value: number): void {
    const place = this.size++ % BLOCK_LENGTH;
    const { blocks } = this;
    if (place === 0) blocks.push(new Float64Array(blocks.length === 0 ? 8 : BLOCK_LENGTH));
    else if (place === blocks[0].length) blocks[0] = lengthened(blocks[0], 2 * place);
    blocks[blocks.length - 1][place] = value;
  }

  at(index: number): number {
    return this.blocks[Math.floor(index / BLOCK_LENGTH)][index % BLOCK_LENGTH];
  }
}

/** Keeps the values themselves, for a replay whose quantiles must be exact. The histogram says where to look. */
export class ExactQuantiles implements BlockRecorder {
  private readonly recorder: BlockRecorder;
  private readonly levels: readonly number[];
  private readonly largestExact: number;
  /** Values of weight 1; and pairs of a value and its weight. */
  private readonly singles = new BlockList();
  private readonly pairs = new BlockList();

  /** Up to `largestExact`, `recorder` has a bin for each value. */
  constructor(recorder: BlockRecorder, levels: readonly number[], largestExact: number) {
    this.recorder = recorder;
    this.levels = levels;
    this.largestExact = largestExact;
  }

  add(value: number, weight: number): void {
    this.recorder.add(value, weight);
    if (value <= this.largestExact || weight === 0) return;
    (weight === 1 ? this.singles : this.pairs).push(value);
    if (weight !== 1) this.pairs.push(weight);
  }

  addSpans(begins: Float64Array, ends: Float64Array): void {
    for (let i = 0; i < begins.length; i++) this.add(ends[i] - begins[i], 1);
  }

  tally(): QuantityTally {
    const tally = this.recorder.tally();
    if (tally.weight === 0) return tally;
    return { ...tally, quantiles: this.levels.map((level) => ({ level, value: this.quantile(level, tally) })) };
  }

  private quantile(level: number, { weight, lows, highs, weights }: QuantityTally): number {
    let missing = (level - REACHED) * weight;
    let bin = 0;
    while (bin < weights.length - 1 && weights[bin] < missing) missing -= weights[bin++];
    let quantile = highs[bin];
    for (const [value, share] of this.within(lows[bin], highs[bin])) {
      quantile = value;
      missing -= share;
      if (missing <= 0) break;
    }
    return quantile;
  }

  /** The values in (low, high], ascending, each with its weight. */
  private within(low: number, high: number): [number, number][] {
    const { singles, pairs } = this;
    const found = new Map<number, number>();
    const note = (value: number, weight: number): void => {
      if (value > low && value <= high) found.set(value, (found.get(value) ?? 0) + weight);
    };
    for (let i = 0; i < singles.size; i++) note(singles.at(i), 1);
    for (let i = 0; i < pairs.size; i += 2) note(pairs.at(i), pairs.at(i + 1));
    return [...found].sort(([a], [b]) => a - b);
  }
}
