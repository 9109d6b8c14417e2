import { RatioSums, type Recorder } from "../../recorders/recorder.js";
import type { Recorders } from "../../recorders/recorders.js";
import type { MeasurementWindow } from "../../window.js";
import { SlottedObserver } from "../observer.js";
import type { SlottedStationView } from "../station-view.js";

/**
 * The measures that nearly every run reports. The number present and the delays are tallied separately, so that
 * Little's law is a real test of the kernel.
 */
export class SlottedDefaultMeter extends SlottedObserver {
  private readonly servers: number;
  private readonly window: MeasurementWindow;
  private readonly system: Recorder | undefined;
  private readonly wait: Recorder | undefined;
  private readonly delay: Recorder | undefined;
  private readonly throughput: RatioSums;
  private readonly utilisation: RatioSums;
  private readonly loss: RatioSums;

  constructor(servers: number, recorders: Recorders, window: MeasurementWindow) {
    super();
    this.servers = servers;
    this.window = window;
    this.system = recorders.plainRecorder("system");
    this.wait = recorders.plainRecorder("wait");
    this.delay = recorders.plainRecorder("delay");
    this.throughput = recorders.plainRatio("throughput") ?? new RatioSums();
    this.utilisation = recorders.plainRatio("utilisation") ?? new RatioSums();
    this.loss = recorders.plainRatio("loss") ?? new RatioSums();
  }

  override held(station: SlottedStationView, from: number, to: number): void {
    if (!this.window.isOpen) return;
    const { servers } = this;
    const slots = to - from;
    this.system?.add(station.present, slots);
    this.throughput.denominator += slots;
    this.utilisation.add((servers - station.freeServers) * slots, servers * slots);
  }

  override admitted(): void {
    if (!this.window.isOpen) return;
    this.unfinished++;
    this.loss.denominator++;
  }

  override refused(): void {
    if (this.window.isOpen) this.loss.add(1, 1);
  }

  override started(_customer: number, arrival: number, now: number, end: number): void {
    if (!this.window.covers(arrival)) return;
    this.unfinished--;
    this.wait?.add(now - arrival, 1);
    this.delay?.add(end - arrival, 1);
  }

  override ended(_station: SlottedStationView, customers: number): void {
    if (this.window.isOpen) this.throughput.numerator += customers;
  }
}
