import type { DistributionSpec } from "../../../distributions/spec.js";
import type { Streams } from "../../random/streams.js";
import type { Variates } from "../../random/variates.js";
import type { SlotSource } from "./source.js";

/** Independent gaps between customers. A gap of 0 puts the next one in the same slot. */
export class SlotRenewalSource implements SlotSource {
  next = 0;
  count = 0;
  readonly steps = 0;
  private readonly gaps: Variates;
  /** From the last customer of slot `next` to the one after. */
  private gap = 0;

  constructor(interarrival: DistributionSpec, streams: Streams) {
    this.gaps = streams.variates("arrivals gaps", interarrival);
    // Time 0 counts as a slot with arrivals, so that gaps on a lattice keep one phase relative to periodic outages.
    while (this.gap === 0) this.gap = this.gaps.next();
    this.advance();
  }

  advance(): void {
    this.next += this.gap;
    this.count = 0;
    do {
      this.count++;
      this.gap = this.gaps.next();
    } while (this.gap === 0);
  }
}
