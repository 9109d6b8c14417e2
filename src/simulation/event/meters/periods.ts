import type { CyclePhase } from "../../../scenario/measures/measure.js";
import type { RatioSums, Recorder } from "../../recorders/recorder.js";
import type { ReplicationContext } from "../context.js";
import { EventObserver } from "../observer.js";
import type { EventActivationRule } from "../rules/activation.js";
import type { EventStationView } from "../station-view.js";

export const CYCLE_MEASURES = ["cycle", "emptyPeriod", "accumulatingPeriod", "accumulated"];

/**
 * `idlePeriod` and `busyPeriod`. An idle period of length 0 does not count, so whether a busy period has ended is known
 * only when the next service begins. A period is measured if it began in the window.
 */
export class PeriodMeter extends EventObserver {
  private readonly idlePeriod: Recorder | undefined;
  private readonly busyPeriod: Recorder | undefined;
  private busySince = -1;
  /** -1 before the first service has ended, and while one runs. */
  private idleSince = -1;

  constructor({ tickRecorders }: ReplicationContext) {
    super();
    this.idlePeriod = tickRecorders.recorder("idlePeriod");
    this.busyPeriod = tickRecorders.recorder("busyPeriod");
  }

  override serviceEnded({ pool, window, now }: EventStationView): void {
    if (pool.busy > 0) return;
    this.idleSince = now;
    if (window.isOpen) this.unfinished = 1;
  }

  override serviceBegan({ window, now }: EventStationView): void {
    const { idleSince, busySince } = this;
    const breaks = idleSince >= 0 && idleSince < now;
    if (breaks && window.covers(busySince)) this.busyPeriod?.add(idleSince - busySince, 1);
    if (breaks && window.covers(idleSince)) this.idlePeriod?.add(now - idleSince, 1);
    if (breaks || busySince < 0) this.busySince = now;
    this.idleSince = -1;
    this.unfinished = +window.covers(this.busySince);
  }

  override replayEnded(): void {
    if (this.busySince >= 0) this.busyPeriod?.add(this.idleSince - this.busySince, 1);
  }
}

/**
 * Records the cycles, which run from one emptying of the system to the next. As with the idle period, an emptying does
 * not count if a service begins at the same instant.
 */
export class EventCycleMeter extends EventObserver {
  private readonly activation: EventActivationRule | undefined;
  private readonly cycle: Recorder | undefined;
  private readonly emptyPeriod: Recorder | undefined;
  private readonly accumulatingPeriod: Recorder | undefined;
  private readonly accumulated: Recorder | undefined;
  private began = -1;
  /** The time of an emptying that a service at the same instant could still cancel, or -1 if there is none. */
  private emptied = -1;
  private empty = 0;
  private accumulating = 0;
  private switchedOnWith = 0;
  private phase: CyclePhase = "empty";
  private phaseSince = 0;

  constructor(activation: EventActivationRule | undefined, { tickRecorders }: ReplicationContext) {
    super();
    this.activation = activation;
    this.cycle = tickRecorders.recorder("cycle");
    this.emptyPeriod = tickRecorders.recorder("emptyPeriod");
    this.accumulatingPeriod = tickRecorders.recorder("accumulatingPeriod");
    this.accumulated = tickRecorders.recorder("accumulated");
  }

  override afterEvent(station: EventStationView): void {
    const { phase, now, window } = station;
    if (this.emptied >= 0 && now > this.emptied) this.close(station);
    if (this.phase === "empty") this.empty += now - this.phaseSince;
    if (this.phase === "accumulating") this.accumulating += now - this.phaseSince;
    if (phase === "busy") {
      this.emptied = -1;
      this.switchedOnWith ||= this.activation?.accumulated ?? station.present;
    }
    if (phase === "empty" && this.phase !== "empty") this.emptied = now;
    this.phase = phase;
    this.phaseSince = now;
    this.unfinished = +(window.covers(this.began) || window.covers(this.emptied));
  }

  override replayBegins({ now }: EventStationView): void {
    this.began = now;
    this.phaseSince = now;
  }

  override replayEnded(station: EventStationView): void {
    if (this.emptied >= 0) this.close(station);
  }

  private close({ window }: EventStationView): void {
    if (window.covers(this.began)) {
      this.cycle?.add(this.emptied - this.began, 1);
      this.emptyPeriod?.add(this.empty, 1);
      this.accumulatingPeriod?.add(this.accumulating, 1);
      if (this.switchedOnWith > 0) this.accumulated?.add(this.switchedOnWith, 1);
    }
    this.began = this.emptied;
    this.emptied = -1;
    this.empty = 0;
    this.accumulating = 0;
    this.switchedOnWith = 0;
  }
}

/** Without activation, the servers count as off while the system is empty. */
export class EventAsleepMeter extends EventObserver {
  private readonly activation: EventActivationRule | undefined;
  private readonly asleep: RatioSums;

  constructor(activation: EventActivationRule | undefined, asleep: RatioSums) {
    super();
    this.activation = activation;
    this.asleep = asleep;
  }

  override held({ present }: EventStationView, duration: number): void {
    const isOff = this.activation ? this.activation.mode === "off" : present === 0;
    this.asleep.add(isOff ? duration : 0, duration);
  }
}
