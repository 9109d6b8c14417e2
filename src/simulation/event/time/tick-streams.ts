import type { Random } from "../../../distributions/distribution.js";
import { distribution } from "../../../distributions/index.js";
import type { DistributionSpec } from "../../../distributions/spec.js";
import type { NamedCache } from "../../collections/cache.js";
import type { Streams } from "../../random/streams.js";
import { Variates } from "../../random/variates.js";
import { snapped } from "../timebase.js";

/** The random streams of an event model, with times in ticks. Each stream goes on from one short run to the next. */
export class TickStreams {
  private readonly streams: Streams;
  private readonly ticks: number;
  private readonly cache: NamedCache;

  constructor(streams: Streams, ticks: number, cache: NamedCache) {
    this.streams = streams;
    this.ticks = ticks;
    this.cache = cache;
  }

  /** Draws of a time, or of work done at `speed`, in ticks. */
  times(source: string, spec: DistributionSpec, speed = 1): Variates {
    return this.cache.once(source, () => this.freshTimes(source, spec, speed));
  }

  /** As `times`, but not cached, so that several distributions can draw from the one stream of `source`. */
  freshTimes(source: string, spec: DistributionSpec, speed = 1): Variates {
    const scale = this.ticks / speed;
    const sampler = distribution(spec).sampler(this.random(source));
    if (scale === 1) return new Variates(sampler, this.streams.largestBlock);
    return new Variates((block) => {
      sampler(block);
      for (let i = 0; i < block.length; i++) block[i] = snapped(block[i] * scale);
    }, this.streams.largestBlock);
  }

  counts(source: string, spec: DistributionSpec): Variates {
    return this.cache.once(source, () => this.streams.variates(source, spec));
  }

  uniforms(source: string): Variates {
    return this.cache.once(source, () => this.streams.uniforms(source));
  }

  random(source: string): Random {
    return this.cache.once(`generator ${source}`, () => this.streams.random(source));
  }
}
