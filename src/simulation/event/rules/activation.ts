import type { Variates } from "../../random/variates.js";
import type { Source } from "../arrivals/source.js";
import { type Appointee, TURN } from "../calendar.js";
import type { Station } from "../station.js";
import type { AgeTimer } from "./age-timer.js";
import { StartRule } from "./rule.js";

export type Power = "off" | "setup" | "on" | "shutdown";

export interface ActivationParts {
  readonly n: number;
  readonly timer: AgeTimer | undefined;
  /** Without a timer, the servers also switch on for the last of a trace. */
  readonly source: Source;
  readonly setup: Variates | undefined;
  readonly shutdown: Variates | undefined;
}

/** The N-, T- and NT-policy. All servers switch together: on at n or t, off when the system is empty. */
export class Activation extends StartRule implements Appointee {
  power: Power = "off";
  /** `system` when the servers last switched on. */
  accumulated = 0;
  private readonly n: number;
  private readonly timer: AgeTimer | undefined;
  private readonly source: Source;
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
    return this.power !== "on";
  }

  allows(station: Station): boolean {
    if (
      this.power === "off" &&
      (station.waiting >= this.n || (this.timer?.hasRunOut(station) ?? this.source.exhausted))
    ) {
      this.accumulated = station.present;
      this.pass(station, "setup", this.setup);
    }
    return this.power === "on";
  }

  allowsAtOnce(): boolean {
    return this.power === "on";
  }

  /** Set-up or shutdown has ended. */
  ring(): void {
    this.power = this.power === "setup" ? "on" : "off";
  }

  override settled(station: Station): void {
    if (this.power === "on" && station.present === 0) this.pass(station, "shutdown", this.shutdown);
  }

  private pass({ calendar, now }: Station, stage: Power, durations: Variates | undefined): void {
    const duration = durations?.next() ?? 0;
    this.power = stage;
    if (duration > 0) calendar.add(now + duration, TURN.stage, this);
    else this.ring();
  }
}
