import { Ring } from "../../collections/ring.js";
import type { LookaheadQueue, WaitingLine } from "../../disciplines/waiting-line.js";
import type { CustomerEpochs } from "../../fast-path/epochs.js";
import type { Recorder } from "../../recorders/recorder.js";
import type { Recorders } from "../../recorders/recorders.js";
import type { MeasurementWindow } from "../../window.js";
import { ClassUrn } from "../arrivals/classes.js";
import type { ClassSequence } from "../arrivals/source.js";
import { ArrivalBuffer, type ServiceOrder } from "./order.js";

/**
 * Service order under any discipline, with `wait` and `delay` by class. A customer's id is its arrival slot plus a
 * binary fraction for its class, so nothing else has to be kept about it.
 */
export class ClassOrder implements ServiceOrder {
  /**
   * Classes that follow shares can be drawn at any time, but those from an urn only while it holds the slot's arrivals.
   */
  readonly needsArrivals: boolean;
  private readonly queue: WaitingLine;
  private readonly classSequence: ClassSequence;
  private readonly window: MeasurementWindow;
  private readonly parts: number;
  private readonly fraction: number;
  private readonly waits: readonly (Recorder | undefined)[];
  private readonly delays: readonly (Recorder | undefined)[];
  /** A list, for the same reason as the stages of `SlottedFastKernel`. */
  private readonly passes: ((epochs: CustomerEpochs, first: number, served: Float64Array) => void)[];
  private readonly served = new ArrivalBuffer();
  private readonly pendingClasses = new Ring();
  /** The number of customers who have joined the queue, including entries dropped from the epochs. */
  private joined = 0;

  constructor(
    queue: WaitingLine,
    classSequence: ClassSequence,
    classes: number,
    recorders: Recorders,
    window: MeasurementWindow,
  ) {
    const byClass = (name: string): (Recorder | undefined)[] => {
      const quantities = recorders.quantities(name);
      return Array.from({ length: classes }, (_, classIndex) => {
        const quantity = quantities.find((candidate) => candidate.class === classIndex);
        return quantity && recorders.recorder(quantity);
      });
    };
    this.needsArrivals = classSequence instanceof ClassUrn;
    this.queue = queue;
    this.classSequence = classSequence;
    this.window = window;
    this.parts = powerOfTwo(classes);
    this.fraction = 1 / this.parts;
    this.waits = byClass("wait");
    this.delays = byClass("delay");
    this.passes = "takeBelow" in queue ? [this.addAhead, this.takeWithLookahead] : [this.takeInTurn];
    if (classes > 1 || this.waits[0] || this.delays[0]) this.passes.push(this.recordByClass);
  }

  /** Whether a double can hold both the slot and the class exactly. */
  static fits(classes: number, lastSlot: number): boolean {
    return powerOfTwo(classes) * (lastSlot + 1) <= Number.MAX_SAFE_INTEGER;
  }

  admit(_slot: number, count: number): void {
    for (let i = 0; i < count; i++) this.pendingClasses.push(this.classSequence.next());
  }

  assign(epochs: CustomerEpochs, first: number): Float64Array {
    const served = this.served.of(epochs.scheduled - first);
    for (const pass of this.passes) pass.call(this, epochs, first, served);
    return served;
  }

  private takeInTurn({ arrivals, starts, dropped }: CustomerEpochs, first: number, customers: Float64Array): void {
    let entry = (this.joined - dropped) | 0;
    for (let i = 0; i < customers.length; i++) {
      const now = starts[first + i];
      while (arrivals[entry] <= now) this.join(arrivals[entry++]);
      customers[i] = this.queue.take(now);
    }
    this.joined = dropped + entry;
  }

  /** This and `takeWithLookahead` are faster than `takeInTurn`, whose inner loop has an unpredictable length. */
  private addAhead({ arrivals, arrived, dropped }: CustomerEpochs): void {
    for (let entry = (this.joined - dropped) | 0; entry < arrived; entry++) this.join(arrivals[entry]);
    this.joined = dropped + arrived;
  }

  private takeWithLookahead({ starts }: CustomerEpochs, first: number, customers: Float64Array): void {
    const queue = this.queue as LookaheadQueue;
    for (let i = 0; i < customers.length; i++) customers[i] = queue.takeBelow(starts[first + i] + 1);
  }

  private join(arrival: number): void {
    const classIndex = (this.needsArrivals ? this.pendingClasses.shift() : this.classSequence.next()) | 0;
    this.queue.add(arrival + classIndex * this.fraction, classIndex, arrival);
  }

  /** Also turns the ids in `served` into arrival slots. */
  private recordByClass({ starts, departures }: CustomerEpochs, first: number, served: Float64Array): void {
    const { parts, waits, delays } = this;
    const { from, to } = this.window;
    for (let i = 0; i < served.length; i++) {
      const arrival = Math.floor(served[i]);
      const classIndex = ((served[i] - arrival) * parts) | 0;
      served[i] = arrival;
      if (arrival <= from || arrival > to) continue;
      waits[classIndex]?.add(starts[first + i] - arrival, 1);
      delays[classIndex]?.add(departures[first + i] - arrival, 1);
    }
  }
}

function powerOfTwo(atLeast: number): number {
  return 2 ** Math.ceil(Math.log2(atLeast));
}
