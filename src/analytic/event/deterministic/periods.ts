/** The idle and busy periods and the cycles of a path. What is undone within one instant ends none of them. */
import type { CyclePhase, Trigger } from "../../../scenario/measures/measure.js";
import type { DeterministicPath } from "./path.js";

export class PathPeriods {
  /** The phase after the latest event, and at the end of the latest instant. */
  private phase: CyclePhase = "empty";
  private settled: CyclePhase = "empty";
  private settledAt = 0;
  private hasEmptied = false;
  /** When the present idle or busy period began, and the trigger at that time. */
  private since = 0;
  private trigger: Trigger | undefined;
  /** The time in each phase of the present cycle, and what was so at its first service. */
  private spent = { empty: 0, accumulating: 0, busy: 0 };
  private first: { readonly accumulated: number; readonly trigger: Trigger | undefined } | undefined;

  afterEvent({ phase, trigger, accumulated, waiting, serving }: DeterministicPath): void {
    if (phase === "empty" && this.phase !== "empty") this.hasEmptied = true;
    if (phase === "busy") this.first ??= { accumulated: accumulated ?? waiting + serving, trigger };
    this.phase = phase;
  }

  afterInstant({ now, phase, trigger, listener }: DeterministicPath): void {
    this.spent[this.settled] += now - this.settledAt;
    if ((phase === "busy") !== (this.settled === "busy")) {
      if (phase === "busy") listener?.("idlePeriod", now - this.since, { trigger });
      else listener?.("busyPeriod", now - this.since, { trigger: this.trigger });
      [this.since, this.trigger] = [now, trigger];
    }
    if (this.hasEmptied && phase !== "busy") {
      const { empty, accumulating, busy } = this.spent;
      const marks = { trigger: this.first?.trigger };
      listener?.("emptyPeriod", empty, marks);
      listener?.("accumulatingPeriod", accumulating, marks);
      listener?.("cycle", empty + accumulating + busy, marks);
      if (this.first) listener?.("accumulated", this.first.accumulated, marks);
      this.spent = { empty: 0, accumulating: 0, busy: 0 };
      this.first = undefined;
    }
    [this.settled, this.settledAt, this.hasEmptied] = [phase, now, false];
  }
}
