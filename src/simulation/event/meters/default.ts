import { RatioSums, type Recorder } from "../../recorders/recorder.js";
import type { ReplicationContext } from "../context.js";
import type { Fate } from "../observer.js";
import type { EventStationView } from "../station-view.js";

/** The measures that nearly every run reports. The station calls it directly, so that it is inlined. */
export class EventDefaultMeter {
  private readonly system: Recorder | undefined;
  private readonly wait: Recorder | undefined;
  private readonly delay: Recorder | undefined;
  private readonly throughput: RatioSums;
  private readonly utilisation: RatioSums;
  private readonly loss: RatioSums;
  private readonly abandonment: RatioSums;
  private readonly unitsPerTick: number;

  constructor(context: ReplicationContext) {
    this.system = context.tickRecorders.recorder("system");
    this.wait = context.tickRecorders.recorder("wait");
    this.delay = context.tickRecorders.recorder("delay");
    this.throughput = context.tickRecorders.ratio("throughput") ?? new RatioSums();
    this.utilisation = context.tickRecorders.ratio("utilisation") ?? new RatioSums();
    this.loss = context.tickRecorders.ratio("loss") ?? new RatioSums();
    this.abandonment = context.tickRecorders.ratio("abandonment") ?? new RatioSums();
    this.unitsPerTick = 1 / context.ticks;
  }

  held({ present, busy, count }: EventStationView, duration: number): void {
    this.system?.add(present, duration);
    this.throughput.denominator += duration * this.unitsPerTick;
    // Under sharing, there may be more services than servers.
    this.utilisation.add(Math.min(busy, count) * duration, count * duration);
  }

  left(station: EventStationView, customer: number, fate: Fate): void {
    const { customers, window } = station;
    if (fate === "served" && window.isOpen) this.throughput.numerator++;
    if (customers.measured[customer] === 0) return;
    this.loss.add(+(fate === "refused" || fate === "collided"), 1);
    this.abandonment.add(+(fate === "abandoned"), 1);
    if (fate === "refused" || fate === "abandoned") return;
    this.wait?.add(customers.wait[customer], 1);
    this.delay?.add(station.delayOf(customer), 1);
  }
}
