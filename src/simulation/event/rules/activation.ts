import type { Trigger } from "../../../scenario/measures/measure.js";
import type { Variates } from "../../random/variates.js";
import type { ServerMode } from "../../server-mode.js";
import type { Inflow } from "../arrivals/source.js";
import { EVENT_PRIORITY } from "../event-list.js";
import type { WorkloadTracker } from "../meters/workload.js";
import type { EventStationView } from "../station-view.js";
import { isNoise } from "../timebase.js";
import { TimedPart } from "../timed-part.js";
import type { AgeTimer } from "./age-timer.js";
import type { EventStartRule } from "./rule.js";

export interface ActivationParts {
  readonly n: number;
  readonly timer: AgeTimer | undefined;
  /** The threshold of the D-policy, in ticks, and what tracks the work. */
  readonly work: { readonly threshold: number; readonly workload: WorkloadTracker } | undefined;
  /** Without a timer, the servers also switch on once a trace has ended, for its last customers. */
  readonly source: Inflow;
  readonly setup: Variates | undefined;
  readonly shutdown: Variates | undefined;
}

/**
 * The N-, T- and D-policy. All servers switch together: on when `n` customers wait, their work reaches its threshold or
 * the timer runs out, and off when the system is empty.
 */
export class EventActivationRule extends TimedPart implements EventStartRule {
  mode: ServerMode = "off";
  /** `system` when the servers last switched on. */
  accumulated = 0;
  /** What last switched them on. The end of a trace is no trigger. */
  trigger: Trigger | undefined = undefined;
  private readonly n: number;
  private readonly work: ActivationParts["work"];
  private readonly timer: AgeTimer | undefined;
  private readonly source: Inflow;
  private readonly setup: Variates | undefined;
  private readonly shutdown: Variates | undefined;

  constructor({ n, work, timer, source, setup, shutdown }: ActivationParts) {
    super();
    this.n = n;
    this.work = work;
    this.timer = timer;
    this.source = source;
    this.setup = setup;
    this.shutdown = shutdown;
  }

  get awaitsGroup(): boolean {
    return this.mode !== "on";
  }

  allows(station: EventStationView): boolean {
    if (this.mode === "off") this.switchOnIfDue(station);
    return this.mode === "on";
  }

  allowsAtOnce(): boolean {
    return this.mode === "on";
  }

  /** Set-up or shutdown has ended. */
  protected occur(): void {
    this.mode = this.mode === "setup" ? "on" : "off";
  }

  override afterEvent(station: EventStationView): void {
    if (this.mode === "on" && station.present === 0) this.enterMode("shutdown", this.shutdown);
    // The station asks its rules only while a server is free, but the servers also switch on while all are down.
    else if (station.free <= 0 && station.waiting > 0) this.allows(station);
  }

  private switchOnIfDue(station: EventStationView): void {
    const trigger = this.triggerNow(station);
    if (trigger === undefined && (this.timer !== undefined || !this.source.exhausted)) return;
    this.trigger = trigger;
    this.accumulated = station.present;
    this.enterMode("setup", this.setup);
  }

  private triggerNow({ waiting, now }: EventStationView): Trigger | undefined {
    if (waiting >= this.n) return "n";
    if (this.work !== undefined) {
      // Nobody is in service while the servers are off, so the workload is the work that waits.
      const lacking = this.work.threshold - this.work.workload.at(now);
      if (lacking <= 0 || isNoise(lacking, this.work.threshold)) return "work";
    }
    return this.timer?.hasRunOut() ? "t" : undefined;
  }

  private enterMode(next: ServerMode, durations: Variates | undefined): void {
    const duration = durations?.next() ?? 0;
    this.mode = next;
    if (duration > 0) this.scheduleAfter(duration, EVENT_PRIORITY.serverChange);
    else this.occur();
  }
}
