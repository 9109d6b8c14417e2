import { convolve, mix, trim } from "../../../numerics/pmf/index.js";
import type { WorkLimit } from "../../../numerics/work-limit.js";

/** Probabilities, or expected numbers of slots or customers, by a whole number from 0 up. */
export type Pmf = Float64Array;

export const NOTHING: Pmf = new Float64Array(1);
export const AT_ZERO: Pmf = Float64Array.of(1);

/** What an array costs before any arithmetic, in multiply-adds. */
const OVERHEAD = 500;
/** So many terms of a compound are mixed from a table of powers, which spares the many tiny convolutions. */
const LEAF = 16;

/** Sums of independent whole numbers, at one depth: each result drops a tail of at most `floor`. */
export class Arithmetic {
  constructor(
    readonly limit: WorkLimit,
    /** The absolute error that all the dropping may cause in a final probability. */
    readonly tolerance: number,
    readonly floor: number,
    /** The operations after which a law with a very long tail settles for its head. */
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

  /** The sum over j of `terms[j]` convolved with j copies of `base`, by halving: powers of `base` are narrow. */
  compose(terms: readonly Pmf[], base: Pmf): Pmf {
    if (terms.length <= 1) return terms[0] ?? NOTHING;
    const paired: Pmf[] = [];
    for (let j = 0; j < terms.length; j += 2)
      paired.push(j + 1 < terms.length ? plus(terms[j], this.add(terms[j + 1], base)) : terms[j]);
    return paired.length === 1 ? paired[0] : this.compose(paired, this.addNarrowly(base, base));
  }

  /** The total of a random `count` of copies of `base`. */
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

/** `a` + `weight` × `b`, entry by entry. */
export function plus(a: Pmf, b: Pmf, weight = 1): Pmf {
  const sum = new Float64Array(Math.max(a.length, b.length));
  sum.set(a);
  for (let k = 0; k < b.length; k++) sum[k] += weight * b[k];
  return sum;
}

/** The entry-by-entry sum of many arrays. */
export function plusAll(parts: readonly Pmf[]): Pmf {
  return mix([NOTHING, ...parts], new Float64Array(parts.length + 1).fill(1));
}
