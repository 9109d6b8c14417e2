import { add, type Complex, complex, scale, ZERO } from "../../numerics/complex.js";
import { lazy, sequence } from "../../numerics/lazy.js";
import { SparseMatrix } from "../../numerics/markov/sparse.js";
import { transient, uniformise } from "../../numerics/markov/uniformisation.js";
import { addScaled, dot, fromRows, multiply, vectorTimes, withUnitRows } from "../../numerics/matrix.js";
import { total, unit } from "../../numerics/pmf/index.js";
import { bisect } from "../../numerics/roots.js";
import { WorkLimit } from "../../numerics/work-limit.js";
import type { PhaseType, Random, Sampler, Transform } from "../distribution.js";
import { productOver } from "../moments.js";
import { drawExponential } from "../ziggurat.js";
import { Resolvent } from "./resolvent.js";
import { type ContinuousDistribution, withDensity } from "./with-density.js";

export function phaseType(phases: PhaseType): ContinuousDistribution {
  const exits = phases.map(({ exit }) => exit);
  const atZero = new Resolvent(phases, ZERO);
  const times = sequence(
    phases.map(({ start }) => start),
    (row) => atZero.rowTimes(row).map(({ re }) => re),
  );
  const moment = (order: number): number => productOver(order, (k) => k + 1) * total(times(order));
  const phaseAt = lazy(() => phaseLawAt(phases));
  return {
    ...withDensity({
      mean: moment(1),
      variance: moment(2) - moment(1) ** 2,
      max: Infinity,
      decay: decayOf(phases),
      tailIndex: Infinity,
      indexAtZero: fewestPhases(phases),
      moment,
      tail: (x) => total(phaseAt()(x)),
      density: (x) => dot(exits, phaseAt()(x)),
      sampler: (random) => walk(phases, random),
    }),
    transform: (s) => phaseTypeTransforms(phases, s).value,
    phaseType: () => phases,
  };
}

export function phaseTypeTransforms(phases: PhaseType, s: Complex): Transform {
  const discounted = new Resolvent(phases, s).rowTimes(phases.map(({ start }) => start));
  const remaining = meanRemaining(phases);
  const sum = (weight: (phase: number) => number): Complex =>
    discounted.reduce((all, time, phase) => add(all, scale(time, weight(phase))), ZERO);
  return { value: sum((phase) => phases[phase].exit), tail: sum(() => 1), excess: sum((phase) => remaining[phase]) };
}

/** The mean time from each phase to the end. */
export function meanRemaining(phases: PhaseType): number[] {
  return new Resolvent(phases, ZERO).timesColumn(phases.map(() => 1)).map(({ re }) => re);
}

function decayOf(phases: PhaseType): number {
  const slowest = Math.min(...phases.map(({ rate }) => rate));
  const side = (rate: number): number =>
    new Resolvent(phases, complex(-rate)).pivots.every(({ re }) => re > 0) ? 1 : -1;
  return side(slowest) > 0 ? slowest : bisect(side, 0, slowest);
}

/** The fewest phases that the time passes through. */
function fewestPhases(phases: PhaseType): number {
  let reached = new Set(phases.filter(({ start }) => start > 0));
  for (let count = 1; ; count++) {
    if ([...reached].some(({ exit }) => exit > 0)) return count;
    reached = new Set([...reached].flatMap(({ moves }) => moves.map(([to]) => phases[to])));
  }
}

/**
 * The probability of each phase at a time, by uniformisation over a short step and repeated squaring. The end is a
 * state too, so that each row can be scaled to sum to 1, which stops rounding from growing however far apart the rates are.
 */
function phaseLawAt(phases: PhaseType): (time: number) => Float64Array {
  const limit = new WorkLimit(Infinity);
  const end = phases.length;
  const rates = new SparseMatrix();
  for (const [from, { exit, moves }] of phases.entries())
    for (const [to, rate] of [...moves, [end, exit]]) rates.add(from, to, rate);
  const chain = uniformise(rates, new Float64Array(end + 1));
  const step = 2 ** Math.floor(-Math.log2(chain.rate));
  const rows = Array.from(
    { length: end + 1 },
    (_, from) => transient(chain, unit(end + 1, from), step, limit, 1e-300).at,
  );
  const doubled = sequence(fromRows(rows), (moves) => withUnitRows(multiply(moves, moves, limit)));
  const afterEvents = sequence(Float64Array.from([...phases.map(({ start }) => start), 0]), (law) => {
    const next = new Float64Array(end + 1);
    chain.moves.addLawTimes(law, next);
    return next;
  });
  return (time) => {
    // At most one event is expected in what is left over of a step, and each phase is within `end` events.
    const events = chain.rate * (time % step);
    let law: Float64Array = new Float64Array(end + 1);
    for (let n = 0, chance = Math.exp(-events); n < end + 20; chance *= events / ++n)
      addScaled(law, afterEvents(n), chance);
    for (let bit = 0, steps = Math.floor(time / step); steps > 0; bit++, steps = Math.floor(steps / 2))
      if (steps % 2 === 1) law = vectorTimes(law, doubled(bit));
    return law.subarray(0, end);
  };
}

function walk(phases: PhaseType, random: Random): Sampler {
  // Row n holds the ways out of phase n, and the last row the ways to start. The phase -1 is the end.
  const ways = [
    ...phases.map(({ rate, exit, moves }) => [...moves, [-1, exit]].map(([to, each]) => [to, each / rate])),
    phases.map(({ start }, phase) => [phase, start]),
  ].map((row) => row.filter(([, chance]) => chance > 0));
  const targets = ways.map((row) => Int32Array.from(row, ([to]) => to));
  const chances = ways.map((row) => Float64Array.from(row, ([, chance]) => chance));
  const means = Float64Array.from(phases, ({ rate }) => 1 / rate);
  const next = (from: number): number => {
    const row = chances[from];
    let way = 0;
    if (row.length > 1)
      for (let level = random.double(); way < row.length - 1 && level >= row[way]; ) level -= row[way++];
    return targets[from][way];
  };
  return (block) => {
    for (let i = 0; i < block.length; i++) {
      let time = 0;
      for (let phase = next(phases.length); phase >= 0; phase = next(phase))
        time += means[phase] * drawExponential(random);
      block[i] = time;
    }
  };
}
