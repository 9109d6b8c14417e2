import { isNeverObserved, type WorkRange, workRange } from "../../../scenario/measures/work-selector.js";
import type { Recorder } from "../../recorders/recorder.js";
import type { ReplicationContext } from "../context.js";
import { EventObserver, type Fate } from "../observer.js";
import { type EventStationView, isComplete } from "../station-view.js";
import { baseSpeed } from "../timebase.js";
import { slowdownOf } from "./customers.js";

/** Its range is in ticks at the base speed, as a customer's work is. */
interface Selection extends WorkRange {
  readonly name: string;
  readonly class: number | undefined;
  readonly recorder: Recorder;
}

/** Records `wait`, `delay` and `slowdown` of the customers whom a selector by work picks out. */
export class WorkSelectionMeter extends EventObserver {
  private readonly selections: readonly Selection[];
  private readonly speed: number;

  constructor({ model, recorders, tickRecorders, ticks }: ReplicationContext) {
    super();
    this.speed = baseSpeed(model);
    this.selections = recorders.quantities("wait", "delay", "slowdown").flatMap((quantity) => {
      if (!quantity.work || isNeverObserved(quantity)) return [];
      const { from, to } = workRange(quantity.work, ticks / this.speed);
      return { from, to, name: quantity.name, class: quantity.class, recorder: tickRecorders.recorderOf(quantity) };
    });
  }

  get isNeeded(): boolean {
    return this.selections.length > 0;
  }

  override left(station: EventStationView, customer: number, fate: Fate): void {
    const { customers } = station;
    const wait = customers.wait[customer];
    if (!customers.measured[customer] || fate === "refused" || wait < 0) return;
    const work = customers.work[customer];
    const classIndex = customers.classIndex[customer];
    for (const { from, to, name, class: own = classIndex, recorder } of this.selections) {
      if (own !== classIndex || work <= from || work > to) continue;
      if (name === "wait") recorder.add(wait, 1);
      else if (!isComplete(fate)) continue;
      else if (name === "delay") recorder.add(station.delayOf(customer), 1);
      else if (work > 0) recorder.add(slowdownOf(station.delayOf(customer), work, this.speed), 1);
    }
  }
}
