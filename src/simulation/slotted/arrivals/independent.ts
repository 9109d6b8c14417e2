import { positivePart } from "../../../distributions/index.js";
import type { DistributionSpec } from "../../../distributions/spec.js";
import { memoised } from "../../../scenario/memoised.js";
import type { Streams } from "../../random/streams.js";
import type { Variates } from "../../random/variates.js";
import type { SlotSource } from "./source.js";

export const cachedPositivePart = memoised(positivePart);

/** Independent counts: a geometric gap to the next slot with arrivals, then a count given that it is not 0. */
export class IndependentSource implements SlotSource {
  next = 0;
  count = 0;
  readonly steps = 0;
  /** These two are drawn in step, so both always have the same number of draws left in their block. */
  readonly gaps: Variates;
  readonly counts: Variates;

  constructor(count: DistributionSpec, streams: Streams, name: string) {
    const positive = cachedPositivePart(count);
    this.gaps = streams.sampled(`${name} gaps`, positive.gaps);
    this.counts = streams.sampled(`${name} counts`, positive.counts);
    this.advance();
  }

  advance(): void {
    this.next += this.gaps.next();
    this.count = this.counts.next();
  }

  redraw(now: number): void {
    this.next = now;
    this.advance();
  }
}

/** The first slot in which any of `sources` has arrivals. */
export function earliest(sources: readonly IndependentSource[]): number {
  let slot = Infinity;
  for (let i = 0; i < sources.length; i++) slot = Math.min(slot, sources[i].next);
  return slot;
}
