import type { Variates } from "../../random/variates.js";
import type { ServerMode } from "../../server-mode.js";
import type { EventArrivalSource } from "../arrivals/source.js";
import { EVENT_PRIORITY, type EventHandler } from "../event-list.js";
import type { EventStationView } from "../station-view.js";
import type { AgeTimer } from "./age-timer.js";
import { EventStartRule } from "./rule.js";

export interface ActivationParts {
  readonly n: number;
  readonly timer: AgeTimer | undefined;
  /** Without a timer, the servers also switch on once a trace has ended, for its last customers. */
  readonly source: EventArrivalSource;
  readonly setup: Variates | undefined;
  readonly shutdown: Variates | undefined;
}

/**
 * The N-, T- and NT-policy. All servers switch together: on when `n` customers wait or the timer runs out, and off when
 * the system is empty.
 */
export class EventActivationRule extends EventStartRule implements EventHandler<EventStationView> {
  mode: ServerMode = "off";
  /** `system` when the servers last switched on. */
  accumulated = 0;
  private readonly n: number;
  private readonly timer: AgeTimer | undefined;
  private readonly source: EventArrivalSource;
  private readonly setup: Variates | undefined;
  private readonly shutdown: Variates | undefined;

  constructor({ n, timer, source, setup, shutdown }: ActivationParts) {
    super();
    this.n = n;
    this.timer = timer;
    this.source = source;
    this.setup = setup;
    this.shutdown = shutdown;
  }

  get awaitsGroup(): boolean {
    return this.mode !== "on";
  }

  allows(station: EventStationView): boolean {
    if (
      this.mode === "off" &&
      (station.waiting >= this.n || (this.timer?.hasRunOut(station) ?? this.source.exhausted))
    ) {
      this.accumulated = station.present;
      this.enterMode(station, "setup", this.setup);
    }
    return this.mode === "on";
  }

  allowsAtOnce(): boolean {
    return this.mode === "on";
  }

  /** Set-up or shutdown has ended. */
  fire(): void {
    this.mode = this.mode === "setup" ? "on" : "off";
  }

  override afterEvent(station: EventStationView): void {
    if (this.mode === "on" && station.present === 0) this.enterMode(station, "shutdown", this.shutdown);
  }

  private enterMode({ eventList, clock }: EventStationView, next: ServerMode, durations: Variates | undefined): void {
    const duration = durations?.next() ?? 0;
    this.mode = next;
    if (duration > 0) eventList.add(clock.after(duration), EVENT_PRIORITY.setupOrShutdown, this);
    else this.fire();
  }
}
