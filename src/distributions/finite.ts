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
  const expect = (f: (value: number) => number): number =>
    values.reduceRight((sum, value, n) => sum + weights[n] * f(value), 0);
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
function merged(given: ArrayLike<number>, probabilities: ArrayLike<number>): { values: number[]; weights: number[] } {
  const sum = total(probabilities);
  const order: number[] = [];
  for (let n = 0; n < given.length; n++) if (probabilities[n] > 0) order.push(n);
  const values: number[] = [];
  const weights: number[] = [];
  for (const n of order.sort((a, b) => given[a] - given[b])) {
    if (given[n] === values.at(-1)) weights[weights.length - 1] += probabilities[n] / sum;
    else {
      values.push(given[n]);
      weights.push(probabilities[n] / sum);
    }
  }
  return { values, weights };
}
