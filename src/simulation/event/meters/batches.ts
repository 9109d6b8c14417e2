import type { RatioSums, Recorder } from "../../recorders/recorder.js";
import type { ReplicationContext } from "../context.js";
import { EventObserver } from "../observer.js";
import type { EventActivationRule } from "../rules/activation.js";
import type { EventStationView } from "../station-view.js";
import type { OriginMove } from "../time/clock.js";
import type { ClassSums } from "../time/tick-recorders.js";

export const BATCH_MEASURES = [
  "batchSize",
  "leftBehind",
  "atGate",
  "idleQueue",
  "queueingWait",
  "postponingWait",
  "batchRate",
  "fill",
];

/** Records the measures of a batch server. */
export class EventBatchMeter extends EventObserver {
  private readonly max: number;
  private readonly replicas: number;
  private readonly activation: EventActivationRule | undefined;
  private readonly batchSize: Recorder | undefined;
  private readonly leftBehind: Recorder | undefined;
  private readonly atGate: Recorder | undefined;
  private readonly idleQueue: Recorder | undefined;
  private readonly queueingWait: ClassSums | undefined;
  private readonly postponingWait: ClassSums | undefined;
  private readonly batchRate: RatioSums | undefined;
  private readonly fill: RatioSums | undefined;
  /** The time since which a server has been on and idle, or Infinity while none is. */
  private idleSince = Infinity;

  constructor(
    max: number,
    activation: EventActivationRule | undefined,
    { tickRecorders }: ReplicationContext,
    replicas: number,
  ) {
    super();
    this.replicas = replicas;
    this.max = max;
    this.activation = activation;
    this.batchSize = tickRecorders.recorder("batchSize");
    this.leftBehind = tickRecorders.recorder("leftBehind");
    this.atGate = tickRecorders.recorder("atGate");
    this.idleQueue = tickRecorders.recorder("idleQueue");
    this.queueingWait = tickRecorders.byClass("queueingWait");
    this.postponingWait = tickRecorders.byClass("postponingWait");
    this.batchRate = tickRecorders.ratio("batchRate");
    this.fill = tickRecorders.ratio("fill");
  }

  override held({ waiting, ticks }: EventStationView, duration: number): void {
    if (this.idleSince < Infinity) this.idleQueue?.add(waiting, duration);
    this.batchRate?.add(0, duration / ticks / this.replicas);
  }

  override started({ customers, now }: EventStationView, customer: number): void {
    if (!customers.measured[customer]) return;
    const since = customers.since.get(customer);
    const counted = Math.min(now, Math.max(since, this.idleSince));
    this.queueingWait?.add(customers.classIndex[customer], counted - since, 1);
    this.postponingWait?.add(customers.classIndex[customer], now - counted, 1);
  }

  override serviceBegan({ window }: EventStationView, _first: number, size: number): void {
    if (!window.isOpen) return;
    this.batchSize?.add(size, 1);
    this.batchRate?.add(1, 0);
    this.fill?.add(size, this.max);
  }

  override serviceEnded({ window, waiting }: EventStationView): void {
    if (!window.isOpen) return;
    this.leftBehind?.add(waiting, 1);
    this.atGate?.add(waiting, 1);
  }

  override originMoved(move: OriginMove): void {
    this.idleSince = move.of(this.idleSince);
  }

  override afterEvent({ free, now }: EventStationView): void {
    const isIdle = free > 0 && (this.activation?.mode ?? "on") === "on";
    this.idleSince = isIdle ? Math.min(this.idleSince, now) : Infinity;
  }
}
