import { flush, NEGLIGIBLE } from "../convergence.js";
import { Elimination } from "../markov/elimination.js";
import { copy, largest, type Matrix, multiply, rowSums, sumOfMatrices, zeros } from "../matrix.js";
import { Unsolved, type WorkLimit } from "../work-limit.js";

/** The coefficients of a power series of matrices. */
type Series = readonly Matrix[];

const MAX_HALVINGS = 64;

/**
 * The transitions from a level back to itself before a lower one is reached, for the `blocks` of an M/G/1-type chain.
 * Cyclic reduction (Bini and Meini 1996) censors every second level at each step, so it converges quadratically.
 * The series are multiplied directly, not by FFT, which keeps it free of subtraction.
 */
export function returnsByCyclicReduction(blocks: Series, limit: WorkLimit): Matrix {
  const nothing = zeros(blocks[0].rows);
  let inner = blocks;
  let lowest = blocks.slice(1);
  for (let halving = 0; halving < MAX_HALVINGS; halving++) {
    if (lowest.length === 1) return lowest[0];
    const across = crossings(inner, limit);
    lowest = multiplyAdd(odd(lowest), across, even(lowest), limit);
    inner = multiplyAdd(even(inner), across, [nothing, ...odd(inner)], limit);
  }
  throw new Unsolved("the chain is too close to instability for cyclic reduction to converge");
}

const even = (series: Series): Matrix[] => series.filter((_, n) => n % 2 === 0);
const odd = (series: Series): Matrix[] => series.filter((_, n) => n % 2 === 1);
const matters = (block: Matrix): boolean => largest(block.data) > NEGLIGIBLE;

/** (I - odd(z))^-1 even(z): the first state that the chain reaches in a kept level, from a censored level. */
function crossings(blocks: Series, limit: WorkLimit): Series {
  const size = blocks[0].rows;
  const [leaving, staying] = [even(blocks), odd(blocks)];
  const level = new Elimination(
    blocks[1] ?? zeros(size),
    limit,
    rowSums(sumOfMatrices(blocks.filter((_, n) => n !== 1))),
  );
  const terms: Matrix[] = [];
  let lastMattering = 0;
  for (let n = 0; n < leaving.length || n < lastMattering + staying.length; n++) {
    limit.hold(4 * (n + blocks.length) * (size * size + 30), "cyclic reduction");
    const inflow = n < leaving.length ? copy(leaving[n]) : zeros(size);
    for (let j = 1; j <= n && j < staying.length; j++) multiply(staying[j], terms[n - j], limit, inflow);
    terms.push(level.accumulate(inflow));
    flush(terms[n].data);
    if (matters(terms[n])) lastMattering = n;
  }
  return terms.slice(0, lastMattering + 1);
}

/** a(z) b(z) + c(z), without its negligible last terms. */
function multiplyAdd(a: Series, b: Series, c: Series, limit: WorkLimit): Matrix[] {
  const length = Math.max(a.length + b.length - 1, c.length);
  const sum = Array.from({ length }, (_, n) => (n < c.length ? copy(c[n]) : zeros(c[0].rows)));
  const sizes = b.map((block) => largest(block.data));
  a.forEach((block, i) => {
    const size = largest(block.data) * block.columns;
    for (let j = 0; j < b.length; j++) {
      if (size * sizes[j] > NEGLIGIBLE / length) multiply(block, b[j], limit, sum[i + j]);
    }
  });
  for (const block of sum) flush(block.data);
  return sum.slice(0, Math.max(sum.findLastIndex(matters) + 1, 1));
}
