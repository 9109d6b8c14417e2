import { add, scale, ZERO } from "../numerics/complex.js";
import { tails, total } from "../numerics/pmf/index.js";
import { firstInteger } from "../numerics/roots.js";
import { AliasTable } from "./alias.js";
import type { Distribution } from "./distribution.js";
import { discount, noPmf, tabulatePmf } from "./integer-valued.js";

export function constant(value: number): Distribution {
  return finiteDistribution([value], [1]);
}

/** A distribution on finitely many values, which may be given in any order and more than once. */
export function finiteDistribution(given: readonly number[], probabilities: ArrayLike<number>): Distribution {
  const masses = merge(given, probabilities);
  const values = [...masses.keys()].sort((a, b) => a - b);
  const mass = (x: number): number => masses.get(x) ?? 0;
  const weights = values.map(mass);
  const above = tails(weights);
  const tail = (x: number): number => {
    const passed = firstInteger((n) => n >= values.length || values[n] > x);
    return passed === 0 ? 1 : above[passed - 1];
  };
  const expect = (f: (value: number) => number): number => total(values.map((value, n) => weights[n] * f(value)));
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
    moment: (order) => expect((value) => value ** order),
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

function merge(values: readonly number[], probabilities: ArrayLike<number>): Map<number, number> {
  const sum = total(probabilities);
  const masses = new Map<number, number>();
  values.forEach((value, n) => {
    if (probabilities[n] > 0) masses.set(value, (masses.get(value) ?? 0) + probabilities[n] / sum);
  });
  return masses;
}
