/** The controls of the general event kernel: on the gaps and groups of arrivals, and on the work of services. */
import type { DistributionSpec } from "../../distributions/spec.js";
import { allValues, ofClass, streamsOf } from "../../scenario/model/classes.js";
import { hasAny } from "../../scenario/model/features.js";
import type { EventModel, NetworkModel, Timing } from "../../scenario/model/model.js";
import { lawOfBatch } from "../../scenario/model/varying.js";
import type { ReplicationContext } from "../event/context.js";
import { EventObserver } from "../event/observer.js";
import type { EventStationView } from "../event/station-view.js";
import { baseSpeed } from "../event/timebase.js";
import type { Variates } from "../random/variates.js";
import type { ControlOrigin } from "../tallies.js";
import { type Control, type DrawMoments, declaredMoments, rescaled } from "./control.js";

type Draws = Pick<Variates, "next">;

/** Whose number present is the level: a station with all its replicas, or a whole network. */
export interface Level {
  readonly present: number;
}

/** Adds the draws of all streams of arrivals to one control, each in proportion to the work that it brings or holds off. */
export class ArrivalControl {
  /** The stations are built after the sources, which draw their first gaps at once. */
  level: Level = { present: 0 };
  readonly control: Control;
  private readonly model: EventModel | NetworkModel;

  constructor(control: Control, model: EventModel | NetworkModel) {
    this.control = control;
    this.model = model;
  }

  /** The gaps are in ticks, of which `ticks` make one unit of `law`. */
  ofGaps(gaps: Draws, law: DistributionSpec, ticks: number, stream: number): Draws {
    return this.weighing(gaps, law, ticks, -this.workOf(stream));
  }

  ofGroups(sizes: Draws, law: DistributionSpec, stream: number): Draws {
    return this.weighing(sizes, law, 1, this.workOf(stream));
  }

  /** A draw of twice the mean deviates by `work`. */
  private weighing(draws: Draws, law: DistributionSpec, unit: number, work: number): Draws {
    const moments = declaredMoments(law);
    if (moments.variance === 0) return draws;
    return new WeighedDraws(draws, this, rescaled(moments, unit, work / (moments.mean * unit)));
  }

  /** The mean work of one arrival of a stream. Where that is not plain to see, all customers count alike. */
  private workOf(stream: number): number {
    const { model } = this;
    const { group } = streamsOf(model)[stream];
    const times = model.kind === "event" && model.arrivals.process === "per-class" ? allValues(model.server.time) : [];
    const isPlain = times.length > 1 && times.every((time) => time.dist !== "varying");
    const work = isPlain ? declaredMoments(times[stream] as DistributionSpec).mean : 1;
    return work * (group ? declaredMoments(group).mean : 1);
  }
}

class WeighedDraws implements Draws {
  private readonly draws: Draws;
  private readonly owner: ArrivalControl;
  private readonly moments: DrawMoments;

  constructor(draws: Draws, owner: ArrivalControl, moments: DrawMoments) {
    this.draws = draws;
    this.owner = owner;
    this.moments = moments;
  }

  next(): number {
    const draw = this.draws.next();
    const { control, level } = this.owner;
    control.addDraw(level.present, draw, this.moments);
    return draw;
  }
}

/** Of work in ticks at the base speed. Its deviations count in the scenario's unit. */
export function workMoments({ model, ticks }: ReplicationContext, law: DistributionSpec): DrawMoments {
  return rescaled(declaredMoments(law), ticks / baseSpeed(model), 1 / ticks);
}

/** Undefined unless the replication keeps controls, and the station has random work of a fixed law. */
export function serviceControlOf(
  context: ReplicationContext,
  origin: Omit<ControlOrigin, "source">,
  level: Level,
): EventObserver | undefined {
  const { model } = context;
  const { controls } = context.recorders;
  const { time, batch } = model.server;
  const isConstant = allValues(time).every((own) => own?.dist === "constant");
  if (!controls || isConstant || hasAny(model, "timeByCustomer")) return undefined;
  const control = controls.add({ source: "service", ...origin });
  if (batch) return new AtBatchStart(control, level, (size) => workMoments(context, lawOfBatch(time as Timing, size)));
  const moments = context.perClass("moments", (own) => workMoments(context, ofClass(time, own) as DistributionSpec));
  return new (looksAtWaitingWork(model) ? AtAdmission : AtStart)(control, level, moments);
}

function looksAtWaitingWork(model: EventModel): boolean {
  return hasAny(model, "shortest", "customByWork", "workloadLimit", "activationWork");
}

abstract class ServiceControl<Moments> extends EventObserver {
  protected readonly control: Control;
  protected readonly level: Level;
  protected readonly moments: Moments;

  constructor(control: Control, level: Level, moments: Moments) {
    super();
    this.control = control;
    this.level = level;
    this.moments = moments;
  }
}

/** Work is drawn at admission, but has no effect until it starts. The later level gains three times as much. */
class AtStart extends ServiceControl<readonly DrawMoments[]> {
  override started({ customers }: EventStationView, customer: number): void {
    this.control.addDraw(this.level.present, customers.work[customer], this.moments[customers.classIndex[customer]]);
  }
}

class AtAdmission extends ServiceControl<readonly DrawMoments[]> {
  override admitted({ customers }: EventStationView, customer: number): void {
    this.control.addDraw(this.level.present, customers.work[customer], this.moments[customers.classIndex[customer]]);
  }
}

class AtBatchStart extends ServiceControl<(size: number) => DrawMoments> {
  private readonly bySize: DrawMoments[] = [];

  override serviceBegan({ customers }: EventStationView, first: number, size: number): void {
    this.bySize[size] ??= this.moments(size);
    this.control.addDraw(this.level.present, customers.work[first], this.bySize[size]);
  }
}
