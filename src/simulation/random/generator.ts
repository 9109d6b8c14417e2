import tychei from "seedrandom/lib/tychei.js";
import type { Random } from "../../distributions/distribution.js";

const WORDS = new Int32Array(2048);

/**
 * seedrandom's `tychei` stream (Neves and Araujo 2011), word for word. seedrandom seeds it; the stepping is here
 * because a loop that keeps the state in registers fills a block three times as fast as one call a word.
 */
export class Generator implements Random {
  private readonly state: Int32Array;

  constructor(seed: string) {
    const { a, b, c, d } = tychei(seed, { state: true }).state();
    this.state = Int32Array.of(a, b, c, d);
  }

  fill(words: Int32Array, count: number): void {
    const { state } = this;
    let a = state[0];
    let b = state[1];
    let c = state[2];
    let d = state[3];
    for (let i = 0; i < count; i++) {
      b = rotated(b, 7) ^ c;
      c = (c - d) | 0;
      d = rotated(d, 8) ^ a;
      a = (a - b) | 0;
      b = rotated(b, 12) ^ c;
      c = (c - d) | 0;
      d = (d << 16) ^ (c >>> 16) ^ a;
      a = (a - b) | 0;
      words[i] = a;
    }
    state[0] = a;
    state[1] = b;
    state[2] = c;
    state[3] = d;
  }

  int32(): number {
    this.fill(WORDS, 1);
    return WORDS[0];
  }

  double(): number {
    this.fill(WORDS, 2);
    return doubleOf(WORDS[0], WORDS[1]);
  }

  /** Fills `block` with the values that repeated calls of `double` would give. */
  fillDoubles(block: Float64Array): void {
    for (let done = 0; done < block.length; done += WORDS.length / 2) {
      const count = Math.min(WORDS.length / 2, block.length - done);
      this.fill(WORDS, 2 * count);
      for (let i = 0; i < count; i++) block[done + i] = doubleOf(WORDS[2 * i], WORDS[2 * i + 1]);
    }
  }
}

const doubleOf = (high: number, low: number): number => ((high >>> 11) + (low >>> 0) / 2 ** 32) / 2 ** 21;

const rotated = (word: number, right: number): number => (word >>> right) | (word << (32 - right));
