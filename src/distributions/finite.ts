import { add, scale, ZERO } from "../numerics/complex.js";
import { lazy, lazyBy } from "../numerics/lazy.js";
import { tails, total } from "../numerics/pmf/index.js";
import { firstInteger } from "../numerics/roots.js";
import { AliasTable } from "./alias.js";
import type { Distribution } from "./distribution.js";
import { discount, noPmf, tabulatePmf } from "./integer-valued.js";

export function constant(value: number): Distribution {
  return finiteDistribution([value], [1]);
}

/** A distribution on finitely many values, which may be given in any order and more than once. */
export function finiteDistribution(given: ArrayLike<number>, probabilities: ArrayLike<number>): Distribution {
  const { values, weights } = merged(given, probabilities);
  const above = lazy(() => tails(weights));
  const countUpTo = (x: number): number => firstInteger((n) => n >= values.length || values[n] > x);
  const mass = (x: number): number => {
    const at = countUpTo(x) - 1;
    return values[at] === x ? weights[at] : 0;
  };
  const tail = (x: number): number => (x < values[0] ? 1 : above()[countUpTo(x) - 1]);
  const expect = (f: (value: number) => number): number => {
    let sum = 0;
    for (let n = values.length - 1; n >= 0; n--) sum += weights[n] * f(values[n]);
    return sum;
  };
  const mean = expect((value) => value);
  const integerValued = values.every(Number.isInteger);
  let table: AliasTable | undefined;
  return {
    mean,
    variance: expect((value) => (value - mean) ** 2),
    min: values[0],
    max: values[values.length - 1],
    integerValued,
    decay: Infinity,
    tailIndex: Infinity,
    indexAtZero: Infinity,
    moment: lazyBy((order: number) => expect((value) => value ** order)),
    mass,
    tail,
    pmf: integerValued ? (cutOff, limit) => tabulatePmf({ mass, tail, min: values[0] }, cutOff, limit) : noPmf,
    transform: (s) => values.reduce((sum, value, n) => add(sum, scale(discount(s, value), weights[n])), ZERO),
    phaseType: () => undefined,
    sampler(random) {
      if (values.length === 1) return (block) => void block.fill(values[0]);
      table ??= new AliasTable(values, weights);
      return table.sampler(random);
    },
  };
}

/** The values that can occur, in ascending order and each once, with probabilities that sum to 1. */
function merged(
  given: ArrayLike<number>,
  probabilities: ArrayLike<number>,
): Record<"values" | "weights", Float64Array> {
  const sum = total(probabilities);
  const order = new Int32Array(given.length).map((_, n) => n);
  if (order.some((n) => given[n] > given[n + 1])) order.sort((a, b) => given[a] - given[b]);
  const [values, weights] = [new Float64Array(given.length), new Float64Array(given.length)];
  let count = 0;
  for (const n of order) {
    if (!(probabilities[n] > 0)) continue;
    if (count === 0 || given[n] !== values[count - 1]) values[count++] = given[n];
    weights[count - 1] += probabilities[n] / sum;
  }
  return { values: values.subarray(0, count), weights: weights.subarray(0, count) };
}
