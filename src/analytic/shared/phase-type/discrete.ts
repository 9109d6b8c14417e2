/** A number of slots as a discrete phase-type distribution, with as few phases as its family allows. */

import { distribution } from "../../../distributions/index.js";
import type { DistributionSpec } from "../../../distributions/spec.js";
import { Unsolved } from "../../../numerics/work-limit.js";
import { ABSORBED, type Phase, type PhaseLaw } from "./phases.js";

const MOST_PHASES = 2e5;
/** A negative binomial distribution with an integer shape up to this is taken as that many geometric stages. */
const MOST_STAGES = 40;

/** The `next` of each phase has a lower number. */
export interface DiscretePhaseType extends PhaseLaw {
  /** By phase: the probability that a slot in it is the last. */
  readonly ends: readonly number[];
  /** The probability of a value beyond the truncation. The largest value stands in for it. */
  readonly cut: number;
}

export function discretePhaseType(spec: DistributionSpec, cutOff: number): DiscretePhaseType {
  const builder = new Builder(cutOff);
  builder.include(spec, 0, 1);
  const ends = builder.phases.map(({ leaves, next }) => (next === ABSORBED ? leaves : 0));
  return { ends, phases: builder.phases, initial: [...builder.entries], cut: builder.cut };
}

class Builder {
  readonly phases: Phase[] = [];
  readonly entries = new Map<number, number>();
  cut = 0;
  /** The phase with so many slots remaining. All parts of a mixture share these. */
  private readonly countdown = [ABSORBED];

  constructor(private readonly cutOff: number) {}

  /** Adds `spec`, lengthened by `extra` slots, as a part of a mixture. */
  include(spec: DistributionSpec, extra: number, weight: number): void {
    if (weight === 0) return;
    const shift = extra + (spec.shift ?? 0);
    const stages = geometricStages(spec);
    if (!Number.isInteger(shift)) this.tabulate({ ...spec, shift }, weight);
    else if (stages) this.chain(stages.count, stages.mean, shift, weight);
    else if (spec.dist !== "mixture") this.tabulate({ ...spec, shift }, weight);
    else for (const [part, of] of spec.of.entries()) this.include(of, shift, weight * spec.weights[part]);
  }

  private tabulate(spec: DistributionSpec, weight: number): void {
    const law = distribution(spec);
    if (law.tail(MOST_PHASES) > this.cutOff) throw tooLong();
    const pmf = law.pmf(this.cutOff);
    const beyond = law.tail(pmf.length - 1);
    for (const [slots, mass] of pmf.entries()) this.enter(this.remaining(slots), weight * mass);
    this.enter(this.remaining(pmf.length - 1), weight * beyond);
    this.cut += weight * beyond;
  }

  /** A sum of geometric variables on 0, 1, ...: a binomial number of them are positive, and each of those is a phase. */
  private chain(count: number, mean: number, shift: number, weight: number): void {
    const [stays, leaves] = [mean / (1 + mean), 1 / (1 + mean)];
    if (count === 1 && shift >= 1) {
      this.enter(this.phases.push({ stays, leaves, next: this.remaining(shift - 1) }) - 1, weight);
      return;
    }
    let phase = this.remaining(shift);
    for (let positive = 0, ways = 1; positive <= count; positive++) {
      if (positive > 0) phase = this.phases.push({ stays, leaves, next: phase }) - 1;
      this.enter(phase, weight * ways * stays ** positive * leaves ** (count - positive));
      ways *= (count - positive) / (positive + 1);
    }
  }

  private remaining(slots: number): number {
    if (slots > MOST_PHASES) throw tooLong();
    for (let known = this.countdown.length; known <= slots; known++) {
      this.countdown.push(this.phases.push({ stays: 0, leaves: 1, next: this.countdown[known - 1] }) - 1);
    }
    return this.countdown[slots];
  }

  private enter(phase: number, chance: number): void {
    if (chance > 0) this.entries.set(phase, (this.entries.get(phase) ?? 0) + chance);
  }
}

function geometricStages(spec: DistributionSpec): { count: number; mean: number } | undefined {
  if (spec.dist === "geometric") return { count: 1, mean: spec.mean };
  if (spec.dist !== "negative-binomial") return undefined;
  const shape = spec.mean ** 2 / (spec.variance - spec.mean);
  const count = Math.round(shape);
  const isInteger = count >= 1 && count <= MOST_STAGES && Math.abs(shape - count) <= 1e-14 * count;
  return isInteger ? { count, mean: spec.mean / count } : undefined;
}

function tooLong(): Unsolved {
  return new Unsolved(`its Markov chain cannot represent a time of more than ${MOST_PHASES} slots`);
}
