import type { Random, Sampler } from "../../distributions/distribution.js";
import { distribution } from "../../distributions/index.js";
import type { DistributionSpec } from "../../distributions/spec.js";
import { addUp } from "../../scenario/add-up.js";
import type { Replication } from "../tallies.js";
import { Generator } from "./generator.js";
import { LARGEST_BLOCK, Variates } from "./variates.js";

const MANY_PARTS = 64;
const SMALL_BLOCK = 32;

/**
 * The random streams of one replication, one for each named source. A change to one source leaves the draws of the
 * others as they were, so variants of a scenario are compared on common random numbers.
 */
export class Streams {
  /** The most draws that a stream makes ahead. */
  largestBlock = LARGEST_BLOCK;
  private readonly prefix: string;
  private readonly replication: Pick<Replication, "seed" | "stage" | "index">;

  constructor(replication: Pick<Replication, "seed" | "stage" | "index">, ...owner: string[]) {
    const { seed, stage, index } = replication;
    this.replication = replication;
    this.prefix = JSON.stringify([seed, stage, index, ...owner]);
  }

  /** Streams of its own for a part of the model, such as a station. */
  of(owner: string): Streams {
    return Object.assign(new Streams(this.replication, owner), { largestBlock: this.largestBlock });
  }

  /** For a model with a stream for each of so many classes or stations. Their blocks should fit in the processor's cache. */
  sizedFor(parts: number): this {
    if (parts > MANY_PARTS) this.largestBlock = SMALL_BLOCK;
    return this;
  }

  /** The generator mixes in one character of the seed per round, and then runs twenty more rounds. */
  random(source: string): Random {
    return new Generator(this.prefix + source);
  }

  /** Neither the generator nor the sampler is made until the first draw. */
  sampled(source: string, samplerOf: (random: Random) => Sampler): Variates {
    let sampler: Sampler | undefined;
    return new Variates((block) => {
      sampler ??= samplerOf(this.random(source));
      sampler(block);
    }, this.largestBlock);
  }

  variates(source: string, spec: DistributionSpec): Variates {
    return this.sampled(source, (random) => distribution(spec).sampler(random));
  }

  /** Uniform on [0, 1). */
  uniforms(source: string): Variates {
    const random = new Generator(this.prefix + source);
    return new Variates((block) => random.fillDoubles(block), this.largestBlock);
  }

  /** Indices into `weights`, which need not sum to 1. */
  choices(source: string, weights: readonly number[]): Variates {
    const total = addUp(weights);
    const values = weights.flatMap((weight, index) => (weight > 0 ? [index] : []));
    return this.variates(source, { dist: "pmf", values, probabilities: values.map((index) => weights[index] / total) });
  }

  /** The number of Bernoulli trials up to and including the next success: Infinity if there can be none. */
  trials(source: string, success: number): Variates {
    if (!(success > 0 && Number.isFinite(1 / success))) return new Variates((block) => block.fill(Infinity));
    if (success >= 1) return new Variates((block) => block.fill(1));
    return this.variates(source, { dist: "geometric", mean: (1 - success) / success, shift: 1 });
  }
}
