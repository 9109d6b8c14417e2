import type { WorkLimit } from "../work-limit.js";
import { AT_ZERO, mix, NOTHING, type Pmf, plus, trim } from "./basic.js";
import { convolve } from "./convolution.js";

/** The operations that an array costs before any arithmetic is done on it. */
const OVERHEAD = 500;
/** Up to this many terms of a compound sum are mixed from a table of powers, which spares many tiny convolutions. */
const LEAF = 16;

/** Sums of independent variables at one truncation tolerance: each result drops a tail of at most `floor`. */
export class PmfArithmetic {
  constructor(
    readonly limit: WorkLimit,
    /** The absolute error that all truncations together may cause in a final probability. */
    readonly tolerance: number,
    readonly floor: number,
    /** The operations after which only the head of a law with a very long tail is computed. */
    readonly effort: number,
  ) {}

  add(a: Pmf, b: Pmf): Pmf {
    // The sum is also trimmed, narrowed and added to others.
    this.limit.spend(OVERHEAD + 8 * (a.length + b.length), "a convolution");
    return trim(convolve(a, b, this.limit), this.floor);
  }

  /** Sets the negligible first entries to 0, in place, so that later convolutions skip them. */
  narrow(masses: Pmf): Pmf {
    for (let k = 0, dropped = masses[0]; k < masses.length - 1 && dropped <= this.floor; dropped += masses[++k])
      masses[k] = 0;
    return masses;
  }

  addNarrowly(a: Pmf, b: Pmf): Pmf {
    return this.narrow(this.add(a, b));
  }

  /** The sum over j of `terms[j]` convolved with j copies of `base`, by divide and conquer. */
  compose(terms: readonly Pmf[], base: Pmf): Pmf {
    if (terms.length <= 1) return terms[0] ?? NOTHING;
    const paired: Pmf[] = [];
    for (let j = 0; j < terms.length; j += 2)
      paired.push(j + 1 < terms.length ? plus(terms[j], this.add(terms[j + 1], base)) : terms[j]);
    return paired.length === 1 ? paired[0] : this.compose(paired, this.addNarrowly(base, base));
  }

  /** The law of the sum of a random `count` of copies of `base`. */
  compound(count: Pmf, base: Pmf): Pmf {
    const powers = [AT_ZERO];
    const leaf = Math.min(LEAF, Math.ceil(Math.sqrt(count.length)));
    while (powers.length < leaf) powers.push(this.addNarrowly(powers[powers.length - 1], base));
    this.limit.spend(count.length * powers[leaf - 1].length, "a compound law");
    this.limit.hold(((2 * count.length) / leaf + leaf) * powers[leaf - 1].length, "a compound law");
    const terms: Pmf[] = [];
    for (let j = 0; j < count.length; j += leaf) {
      const weights = count.subarray(j, j + leaf);
      terms.push(trim(mix(powers.slice(0, weights.length), weights), this.floor));
    }
    return terms.length === 1 ? terms[0] : this.compose(terms, this.addNarrowly(powers[leaf - 1], base));
  }

  /** `rows[r][j]` as `columns[j][r]`. */
  transpose(rows: readonly Pmf[]): Pmf[] {
    const width = rows.reduce((widest, row) => Math.max(widest, row.length), 0);
    this.limit.hold(2 * width * rows.length, "a joint law");
    this.limit.spend(width * (4 * rows.length + OVERHEAD), "a joint law");
    const columns = Array.from({ length: width }, () => new Float64Array(rows.length));
    rows.forEach((row, r) => {
      for (let j = 0; j < row.length; j++) columns[j][r] = row[j];
    });
    return columns;
  }
}
