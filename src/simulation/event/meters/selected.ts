import type { CyclePhase } from "../../../scenario/measures/measure.js";
import type { RatioSums, Recorder } from "../../recorders/recorder.js";
import type { ReplicationContext } from "../context.js";
import { EventObserver, type Fate } from "../observer.js";
import type { EventStationView } from "../station-view.js";

export interface Selections {
  readonly times: readonly { class?: number; phase?: CyclePhase; isWait: boolean; recorder: Recorder }[];
  readonly losses: readonly { class?: number; ratio: RatioSums }[];
}

export function selectionsOf(context: ReplicationContext): Selections {
  const { recorders } = context;
  const times = recorders.quantities("wait", "delay").filter(({ key, name }) => key !== name);
  const losses = recorders.scalars("loss").filter(({ key, name }) => key !== name);
  return {
    times: times.map((quantity) => ({
      class: quantity.class,
      phase: quantity.phase,
      isWait: quantity.name === "wait",
      recorder: context.tickRecorders.recorderOf(quantity),
    })),
    losses: losses.map((scalar) => ({ class: scalar.class, ratio: recorders.ratio(scalar) })),
  };
}

/** `wait`, `delay` and `loss` of one class, or of those who arrive in one phase. */
export class SelectedMeter extends EventObserver {
  private readonly selections: Selections;
  private readonly phases: CyclePhase[] = [];
  /** The phase after the latest event, so that all members of a group arrive in the same phase. */
  private phase: CyclePhase = "empty";

  constructor(selections: Selections) {
    super();
    this.selections = selections;
  }

  override afterEvent({ phase }: EventStationView): void {
    this.phase = phase;
  }

  override admitted(_station: EventStationView, customer: number): void {
    this.phases[customer] = this.phase;
  }

  override left(station: EventStationView, customer: number, fate: Fate): void {
    const { customers } = station;
    if (!customers.measured[customer]) return;
    const classIndex = customers.classIndex[customer];
    for (const loss of this.selections.losses) {
      if (loss.class === classIndex) loss.ratio.add(+(fate === "refused" || fate === "collided"), 1);
    }
    if (fate === "refused" || fate === "abandoned") return;
    for (const time of this.selections.times) {
      if (
        (time.class ?? classIndex) !== classIndex ||
        (time.phase !== undefined && time.phase !== this.phases[customer])
      )
        continue;
      time.recorder.add(time.isWait ? customers.wait[customer] : station.delayOf(customer), 1);
    }
  }
}
