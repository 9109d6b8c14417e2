import type { Distribution } from "../../distributions/distribution.js";
import { distribution } from "../../distributions/index.js";
import { type DistributionSpec, hasDensity } from "../../distributions/spec.js";
import type { Timing } from "../../scenario/model/model.js";
import type { Streams } from "../random/streams.js";
import type { Variates } from "../random/variates.js";

/** Above this probability of success, rejection sampling is faster than inverting the tail. */
const WORTH_TRYING = 0.02;
const RESOLUTION = 1e-9;
const LARGEST_REMEMBERED = 1e4;

/** Draws from a distribution, either plainly or conditional on exceeding a value, such as the age of a service. */
export class ResidualDistribution {
  readonly law: Distribution;
  private readonly spec: DistributionSpec;
  private readonly draws: Variates;
  private readonly uniforms: Variates;
  private readonly tails: number[] = [];

  constructor(spec: DistributionSpec, streams: Streams, name: string) {
    this.spec = spec;
    this.law = distribution(spec);
    this.draws = streams.variates(name, spec);
    this.uniforms = streams.uniforms(`${name} remainders`);
  }

  /**
   * Whether copies should redraw the residual time. They do if the tail is exponential or heavier, so that one large
   * draw can make much of a rare event. Atoms off the integers rule it out, since redrawing would lose their ties.
   */
  get needsRedrawing(): boolean {
    return this.law.decay < Infinity && (this.law.integerValued || hasDensity(this.spec));
  }

  next(): number {
    return this.draws.next();
  }

  chanceBeyond(value: number): number {
    const { law, tails } = this;
    if (value < law.min) return 1;
    if (!law.integerValued || value > LARGEST_REMEMBERED) return law.tail(value);
    const integer = Math.floor(value);
    while (tails.length <= integer) tails.push(law.tail(tails.length));
    return tails[integer];
  }

  /** A draw conditional on exceeding `value`. */
  beyond(value: number): number {
    const { spec, law, draws } = this;
    if (spec.dist === "exponential") return draws.next() + Math.max(0, value - law.min);
    if (spec.dist === "geometric") return draws.next() + Math.max(0, Math.floor(value - law.min) + 1);
    const chance = this.chanceBeyond(value);
    if (chance < WORTH_TRYING) return this.inverse(value, chance * (1 - this.uniforms.next()));
    for (;;) {
      const draw = draws.next();
      if (draw > value) return draw;
    }
  }

  /** The least value above `start` whose tail is below `tail`, by bisection. */
  private inverse(start: number, tail: number): number {
    const { law } = this;
    const isPast = (value: number): boolean => this.chanceBeyond(value) < Math.max(tail, Number.MIN_VALUE);
    let low = law.integerValued ? Math.floor(start) : start;
    let width = law.integerValued ? 1 : law.mean < Infinity ? law.mean : start;
    for (; !isPast(low + width); width *= 2) low += width;
    for (; width > (law.integerValued ? 1 : RESOLUTION * (low + width)); width /= 2) {
      if (!isPast(low + width / 2)) low += width / 2;
    }
    return low + width;
  }
}

export function isMemoryless(time: Timing): boolean {
  return time.dist === "exponential" && !time.shift;
}
