import type { CyclePhase, Trigger } from "../../../scenario/measures/measure.js";
import type { CycleRecorder } from "../../recorders/cycle.js";
import type { RatioSums } from "../../recorders/recorder.js";
import type { ReplicationContext } from "../context.js";
import { EventObserver } from "../observer.js";
import type { EventActivationRule } from "../rules/activation.js";
import type { EventStationView } from "../station-view.js";
import type { OriginMove } from "../time/clock.js";

const NEVER = -Infinity;

export const CYCLE_MEASURES = ["cycle", "emptyPeriod", "accumulatingPeriod", "accumulated"];

/**
 * `idlePeriod` and `busyPeriod`. An idle period of length 0 does not count, so whether a busy period has ended is known
 * only when the next service begins. A period is measured if it began in the window.
 */
export class PeriodMeter extends EventObserver {
  override unfinished = 0;
  private readonly idlePeriod: CycleRecorder | undefined;
  private readonly busyPeriod: CycleRecorder | undefined;
  private busySince = NEVER;
  /** `NEVER` before the first service has ended, and while one runs. */
  private idleSince = NEVER;
  /** Taken when the servers fall idle, since its digits are gone once the origin has moved past a long idle period. */
  private busyFor = 0;
  private readonly activation: EventActivationRule | undefined;
  /** What had switched the servers on when the latest busy period began. */
  private trigger: Trigger | undefined = undefined;

  constructor(activation: EventActivationRule | undefined, { tickRecorders }: ReplicationContext) {
    super();
    this.activation = activation;
    this.idlePeriod = tickRecorders.ofCycles("idlePeriod");
    this.busyPeriod = tickRecorders.ofCycles("busyPeriod");
  }

  override serviceEnded({ busy, window, now }: EventStationView): void {
    if (busy > 0) return;
    this.idleSince = now;
    this.busyFor = now - this.busySince;
    if (window.isOpen) this.unfinished = 1;
  }

  override serviceBegan({ window, now }: EventStationView): void {
    const { idleSince, busySince } = this;
    const breaks = idleSince > NEVER && idleSince < now;
    if (breaks && window.covers(busySince)) this.busyPeriod?.add(this.busyFor, this.trigger);
    if (breaks && window.covers(idleSince)) this.idlePeriod?.add(now - idleSince, this.activation?.trigger);
    if (breaks || busySince === NEVER) {
      this.busySince = now;
      this.trigger = this.activation?.trigger;
    }
    this.idleSince = NEVER;
    this.unfinished = +window.covers(this.busySince);
  }

  override originMoved(move: OriginMove): void {
    this.busySince = move.of(this.busySince);
    this.idleSince = move.of(this.idleSince);
  }

  override replayEnded(): void {
    if (this.busySince > NEVER) this.busyPeriod?.add(this.busyFor, this.trigger);
  }
}

/**
 * Records the cycles, which run from one emptying of the system to the next. As with the idle period, an emptying does
 * not count if a service begins at the same instant.
 */
export class EventCycleMeter extends EventObserver {
  override unfinished = 0;
  private readonly activation: EventActivationRule | undefined;
  private readonly cycle: CycleRecorder | undefined;
  private readonly emptyPeriod: CycleRecorder | undefined;
  private readonly accumulatingPeriod: CycleRecorder | undefined;
  private readonly accumulated: CycleRecorder | undefined;
  private began = NEVER;
  /** The time of an emptying that a service at the same instant could still cancel, or `NEVER` if there is none. */
  private emptied = NEVER;
  private length = 0;
  private empty = 0;
  private accumulating = 0;
  private switchedOnWith = 0;
  private trigger: Trigger | undefined = undefined;
  private phase: CyclePhase = "empty";
  private phaseSince = 0;

  constructor(activation: EventActivationRule | undefined, { tickRecorders }: ReplicationContext) {
    super();
    this.activation = activation;
    this.cycle = tickRecorders.ofCycles("cycle");
    this.emptyPeriod = tickRecorders.ofCycles("emptyPeriod");
    this.accumulatingPeriod = tickRecorders.ofCycles("accumulatingPeriod");
    this.accumulated = tickRecorders.ofCycles("accumulated");
  }

  override afterEvent(station: EventStationView): void {
    const { phase, now, window } = station;
    if (this.emptied > NEVER && now > this.emptied) this.close(station);
    if (this.phase === "empty") this.empty += now - this.phaseSince;
    if (this.phase === "accumulating") this.accumulating += now - this.phaseSince;
    if (phase === "busy") {
      this.emptied = NEVER;
      if (this.switchedOnWith === 0) this.trigger = this.activation?.trigger;
      this.switchedOnWith ||= this.activation?.accumulated ?? station.present;
    }
    if (phase === "empty" && this.phase !== "empty") {
      this.emptied = now;
      this.length = now - this.began;
    }
    this.phase = phase;
    this.phaseSince = now;
    this.unfinished = +(window.covers(this.began) || window.covers(this.emptied));
  }

  override originMoved(move: OriginMove): void {
    this.began = move.of(this.began);
    this.emptied = move.of(this.emptied);
    this.phaseSince = move.of(this.phaseSince);
  }

  override replayBegins({ now }: EventStationView): void {
    this.began = now;
    this.phaseSince = now;
  }

  override replayEnded(station: EventStationView): void {
    if (this.emptied > NEVER) this.close(station);
  }

  private close({ window }: EventStationView): void {
    if (window.covers(this.began)) {
      this.cycle?.add(this.length, this.trigger);
      this.emptyPeriod?.add(this.empty, this.trigger);
      this.accumulatingPeriod?.add(this.accumulating, this.trigger);
      if (this.switchedOnWith > 0) this.accumulated?.add(this.switchedOnWith, this.trigger);
    }
    this.began = this.emptied;
    this.emptied = NEVER;
    this.empty = 0;
    this.accumulating = 0;
    this.switchedOnWith = 0;
    this.trigger = undefined;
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
