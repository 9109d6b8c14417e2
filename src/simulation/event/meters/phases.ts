import type { CyclePhase, Quantity } from "../../../scenario/measures/measure.js";
import type { Recorder } from "../../recorders/recorder.js";
import type { ReplicationContext } from "../context.js";
import type { Fate } from "../observer.js";
import type { EventActivationRule } from "../rules/activation.js";
import { type EventStationView, isComplete } from "../station-view.js";
import { ClassCounts } from "./class-counts.js";

export type PhaseSelection = Pick<Quantity, "name" | "class" | "phase" | "trigger"> & { readonly recorder: Recorder };

export function phaseSelectionsOf({ recorders, tickRecorders }: ReplicationContext): PhaseSelection[] {
  return recorders
    .quantities("system", "wait", "delay")
    .filter(({ phase, trigger }) => (phase ?? trigger) !== undefined)
    .map((quantity) => ({ ...quantity, recorder: tickRecorders.recorderOf(quantity) }));
}

/**
 * Records `system` during one phase of the cycle, and `wait` and `delay` of those who arrive in one, or in a cycle with
 * one trigger. The servers stay on until the system is empty, so a customer's trigger is the latest when it leaves.
 */
export class EventPhaseMeter extends ClassCounts {
  private readonly selections: readonly PhaseSelection[];
  private readonly activation: EventActivationRule | undefined;
  private readonly phases: CyclePhase[] = [];
  /** The phase after the latest event, so that all members of a group arrive in the same phase. */
  private phase: CyclePhase = "empty";

  constructor(selections: readonly PhaseSelection[], classes: number, activation: EventActivationRule | undefined) {
    super(classes);
    this.activation = activation;
    this.selections = selections;
  }

  override held({ present }: EventStationView, duration: number): void {
    for (const { name, phase, class: own, recorder } of this.selections) {
      if (name === "system" && phase === this.phase)
        recorder.add(own === undefined ? present : this.waiting[own] + this.serving[own], duration);
    }
  }

  override afterEvent({ phase }: EventStationView): void {
    this.phase = phase;
  }

  override admitted(station: EventStationView, customer: number): void {
    super.admitted(station, customer);
    this.phases[customer] = this.phase;
  }

  override left(station: EventStationView, customer: number, fate: Fate): void {
    super.left(station, customer, fate);
    const { customers } = station;
    if (!customers.measured[customer] || customers.wait[customer] < 0) return;
    const classIndex = customers.classIndex[customer];
    for (const { name, phase, trigger, class: own = classIndex, recorder } of this.selections) {
      if (
        (name === "wait" || (name === "delay" && isComplete(fate))) &&
        own === classIndex &&
        (phase === undefined || phase === this.phases[customer]) &&
        (trigger === undefined || trigger === this.activation?.trigger)
      )
        recorder.add(name === "wait" ? customers.wait[customer] : station.delayOf(customer), 1);
    }
  }
}
