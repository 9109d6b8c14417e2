import type { SlottedArrivals } from "../../../scenario/model/model.js";
import type { Streams } from "../../random/streams.js";
import type { Variates } from "../../random/variates.js";
import type { SlotSource } from "./source.js";

/** An endless sequence of Bernoulli trials. Only the successes cost any work. */
class Trials {
  /** The trials up to and including the next success. */
  toSuccess = 0;
  private readonly gaps: Variates;

  constructor(gaps: Variates) {
    this.gaps = gaps;
    this.toSuccess = gaps.next();
  }

  redraw(): void {
    this.toSuccess = this.gaps.next();
  }

  successesIn(trials: number): number {
    let successes = 0;
    for (this.toSuccess -= trials; this.toSuccess <= 0; this.toSuccess += this.gaps.next()) successes++;
    return successes;
  }
}

/** Identical sources that each send a customer in every slot that they are on. All are off in slot 1. */
export class OnOffSource implements SlotSource {
  next = 1;
  /** The sources that are on. */
  count = 0;
  readonly steps = 0;
  private readonly sources: number;
  private readonly switchOns: Trials;
  private readonly switchOffs: Trials;

  constructor({ sources, burst, rate }: Extract<SlottedArrivals, { process: "on-off" }>, streams: Streams) {
    this.sources = sources;
    this.switchOns = new Trials(streams.trials("arrivals on", rate / (burst * (sources - rate))));
    this.switchOffs = new Trials(streams.trials("arrivals off", 1 / burst));
    this.advance();
  }

  advance(): void {
    const { count: on, sources, switchOns } = this;
    const slots = on > 0 ? 1 : Math.ceil(switchOns.toSuccess / sources);
    this.next += slots;
    if (slots < Infinity) this.count += switchOns.successesIn(slots * (sources - on)) - this.switchOffs.successesIn(on);
  }

  /** Slot `next` stays as it is. */
  redraw(): void {
    this.switchOns.redraw();
    this.switchOffs.redraw();
  }
}
