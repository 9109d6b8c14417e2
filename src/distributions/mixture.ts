import { add, scale, ZERO } from "../numerics/complex.js";
import { mix, total } from "../numerics/pmf/index.js";
import { AliasTable } from "./alias.js";
import type { Distribution, PhaseType, Random, Sampler } from "./distribution.js";
import { aliasTableFor } from "./integer-valued.js";

export function mixture(given: readonly Distribution[], givenWeights: readonly number[]): Distribution {
  const parts = given.filter((_, n) => givenWeights[n] > 0);
  if (parts.length === 1) return parts[0];
  const weights = givenWeights.filter((weight) => weight > 0);
  const average = (f: (part: Distribution) => number): number => total(parts.map((part, n) => weights[n] * f(part)));
  const mean = average((part) => part.mean);
  let table: AliasTable | undefined;
  const law: Distribution = {
    mean,
    variance: mean === Infinity ? mean : average((part) => part.variance + (part.mean - mean) ** 2),
    min: Math.min(...parts.map((part) => part.min)),
    max: Math.max(...parts.map((part) => part.max)),
    integerValued: parts.every((part) => part.integerValued),
    decay: Math.min(...parts.map((part) => part.decay)),
    tailIndex: Math.min(...parts.map((part) => part.tailIndex)),
    indexAtZero: Math.min(...parts.map((part) => part.indexAtZero)),
    moment: (order) => average((part) => part.moment(order)),
    mass: (x) => average((part) => part.mass(x)),
    tail: (x) => (x < law.min ? 1 : average((part) => part.tail(x))),
    pmf: (cutOff, limit) =>
      mix(
        parts.map((part) => part.pmf(cutOff, limit)),
        weights,
      ),
    transform: (s) => parts.reduce((sum, part, n) => add(sum, scale(part.transform(s), weights[n])), ZERO),
    phaseType: () => mixedPhases(parts, weights),
    sampler(random) {
      if (law.integerValued) table ??= aliasTableFor(law, law.min);
      return table?.sampler(random) ?? pickThenDraw(parts, weights, random);
    },
  };
  return law;
}

/** Picks a part for every place in the block, then has each part draw all of its places at once. */
function pickThenDraw(parts: readonly Distribution[], weights: readonly number[], random: Random): Sampler {
  const pick = new AliasTable([...parts.keys()], weights).sampler(random);
  const samplers = parts.map((part) => part.sampler(random));
  const ends = new Int32Array(parts.length);
  let draws = new Float64Array(0);
  return (block) => {
    if (draws.length < block.length) draws = new Float64Array(block.length);
    pick(block);
    ends.fill(0);
    for (let i = 0; i < block.length; i++) ends[block[i] | 0]++;
    for (let part = 0, start = 0; part < parts.length; start = ends[part++]) {
      ends[part] += start;
      samplers[part](draws.subarray(start, ends[part]));
    }
    for (let i = 0; i < block.length; i++) block[i] = draws[--ends[block[i] | 0]];
  };
}

function mixedPhases(parts: readonly Distribution[], weights: readonly number[]): PhaseType | undefined {
  const chains = parts.map((part) => part.phaseType());
  if (!chains.every((chain) => chain !== undefined)) return undefined;
  return chains.reduce<PhaseType>((before, chain, n) => inParallel(before, chain, weights[n]), []);
}

function inParallel(before: PhaseType, chain: PhaseType, weight: number): PhaseType {
  const renumbered = chain.map((phase) => ({
    ...phase,
    start: phase.start * weight,
    moves: phase.moves.map(([to, rate]) => [before.length + to, rate] as const),
  }));
  return [...before, ...renumbered];
}
