import type { DistributionSpec } from "../../../distributions/spec.js";
import type { Trigger } from "../../../scenario/measures/measure.js";
import type { Activation } from "../../../scenario/model/model.js";
import type { Streams } from "../../random/streams.js";
import type { Variates } from "../../random/variates.js";
import type { SlotSource } from "../arrivals/source.js";
import type { SlottedStationControl } from "../station-view.js";
import type { SlottedStartRule } from "./rule.js";

const NO_TIME: DistributionSpec = { dist: "constant", value: 0 };

/**
 * The N-, T- and NT-policy, around the rule that holds while the servers are on. All servers switch together: off when
 * the system is empty, and on when `n` customers wait or the first of them has waited `t` slots.
 */
export class SlottedActivationRule implements SlottedStartRule {
  nextDecision = Infinity;
  trigger: Trigger | undefined = undefined;
  private readonly whileOn: SlottedStartRule;
  private readonly source: SlotSource;
  private readonly n: number;
  private readonly t: number;
  private readonly setups: Variates;
  private readonly shutdowns: Variates;
  /** The end of the set-up or shutdown in progress. */
  private ready = 0;
  /** When the timer fires: Infinity until somebody waits. */
  private due = Infinity;

  constructor({ n, t, setup, shutdown }: Activation, whileOn: SlottedStartRule, streams: Streams, source: SlotSource) {
    this.whileOn = whileOn;
    this.source = source;
    this.n = n ?? Infinity;
    this.t = t ?? Infinity;
    this.setups = streams.variates("setup", setup ?? NO_TIME);
    this.shutdowns = streams.variates("shutdown", shutdown ?? NO_TIME);
  }

  get steps(): number {
    return this.whileOn.steps;
  }

  decide(now: number, station: SlottedStationControl): void {
    if (station.mode !== "on" || station.present === 0) this.switch(now, station);
    if (station.mode !== "on") return;
    this.whileOn.decide(now, station);
    this.nextDecision = this.whileOn.nextDecision;
  }

  pause(now: number): void {
    this.whileOn.pause(now);
  }

  /** A stage that takes no time is passed through at the same boundary. */
  private switch(now: number, station: SlottedStationControl): void {
    if (station.mode === "on") {
      this.pause(now);
      station.mode = "shutdown";
      this.ready = now + this.shutdowns.next();
      this.due = Infinity;
    }
    if (station.waiting > 0) this.due = Math.min(this.due, now + this.t);
    // Nothing else would switch the servers on for the last customers of a trace.
    if (station.waiting > 0 && this.due === Infinity && this.source.exhausted) this.due = now;
    if (station.mode === "shutdown" && now >= this.ready) station.mode = "off";
    if (station.mode === "off" && (station.waiting >= this.n || now >= this.due)) {
      this.trigger = station.waiting >= this.n ? "n" : this.t < Infinity ? "t" : undefined;
      station.mode = "setup";
      this.ready = now + this.setups.next();
    }
    if (station.mode === "setup" && now >= this.ready) station.mode = "on";
    this.nextDecision = station.mode === "off" ? this.due : this.ready;
  }
}
