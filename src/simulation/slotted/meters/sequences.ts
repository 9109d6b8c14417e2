import type { Recorders } from "../../recorders/recorders.js";
import type { Sequences } from "../../recorders/sequences.js";
import type { MeasurementWindow } from "../../window.js";
import { SlottedObserver } from "../observer.js";

/** Records the autocorrelations of `wait` and `delay`, in the order of admission. */
export class SlottedSequenceMeter extends SlottedObserver {
  private readonly window: MeasurementWindow;
  private readonly waits: Sequences | undefined;
  private readonly delays: Sequences | undefined;

  constructor(recorders: Recorders, window: MeasurementWindow) {
    super();
    this.window = window;
    this.waits = recorders.newSequences("wait");
    this.delays = recorders.newSequences("delay");
  }

  override admitted(customer: number, classIndex: number): void {
    this.waits?.arrived(customer, classIndex, this.window.isOpen);
    this.delays?.arrived(customer, classIndex, this.window.isOpen);
  }

  override started(customer: number, arrival: number, now: number, end: number): void {
    this.waits?.ended(customer, now - arrival);
    this.delays?.ended(customer, end - arrival);
  }
}
