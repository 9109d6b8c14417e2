/** The work and the patience that customers bring to a station: drawn from a distribution, or taken from the rows of a trace. */
import type { Random } from "../../distributions/distribution.js";
import { ofClass } from "../../scenario/model/classes.js";
import { hasAny } from "../../scenario/model/features.js";
import type { Timing } from "../../scenario/model/model.js";
import { TraceServiceTime } from "../../scenario/model/trace-service-time.js";
import { usesColumns } from "../../scenario/model/varying.js";
import { workOfRows } from "../row-work.js";
import { ScheduledDraws } from "../schedule/changing.js";
import type { ReplicationContext } from "./context.js";
import { EventObserver } from "./observer.js";
import type { EventStationView } from "./station-view.js";
import { type TimeDraws, timeDraws } from "./time/draws.js";
import { baseSpeed, snapped } from "./timebase.js";

/** For each class, in ticks at the base speed. `source` names the random streams. */
export function workOf(context: ReplicationContext, source: string): readonly TimeDraws[] {
  const { model, tickStreams, ticks } = context;
  const { arrivals, server } = model;
  const drawsOf = (time: Timing, name: string): TimeDraws => {
    if (arrivals.process !== "trace" || time.dist !== "varying" || !usesColumns(time))
      return timeDraws(context, name, time, baseSpeed(model));
    const rows = new TraceServiceTime(time, arrivals, false);
    return new RowWork(rows, tickStreams.random(name), ticks / baseSpeed(model), batchMembersOf(context));
  };
  const times = server.scheduled?.time;
  if (!times) return context.forEachClass(server.time, source, drawsOf);
  return context.perClass(source, (own) => {
    const name = context.streamName(source, model.classes && own);
    const lawIn = (interval: number): Timing => ofClass(times[interval], own);
    return new ScheduledDraws(context.recorders.now, lawIn, (time, number) => drawsOf(time, `${name} ${number}`));
  });
}

/** For each class, in ticks. */
export function patienceOf(context: ReplicationContext): readonly (TimeDraws | undefined)[] {
  const { model, tickStreams, ticks } = context;
  const { arrivals, queue } = model;
  return context.forEachClass<Timing | undefined, TimeDraws | undefined>(
    queue.patienceByRow ?? queue.patience,
    "patience",
    (time, name) =>
      time?.dist === "varying" && arrivals.process === "trace"
        ? new RowWork(new TraceServiceTime(time, arrivals, false), tickStreams.random(name), ticks, undefined)
        : time && timeDraws(context, name, time),
  );
}

/** Present where the work of a batch comes from the rows of its members. The station must have it as an observer. */
export function batchMembersOf({ model, cache }: ReplicationContext): BatchMembers | undefined {
  const isNeeded = model.server.batch && hasAny(model, "timeByColumn");
  return isNeeded ? cache.once("batch members", () => new BatchMembers()) : undefined;
}

class BatchMembers extends EventObserver {
  /** The rows of the batch that is about to start. A customer's number is its row. */
  readonly rows: number[] = [];

  override started({ customers }: EventStationView, customer: number): void {
    this.rows.push(customers.number[customer]);
  }

  override serviceBegan(): void {
    this.rows.length = 0;
  }
}

/** The work of one customer from its row, or of a batch from those of its `members`. */
class RowWork implements TimeDraws {
  private readonly rows: TraceServiceTime;
  private readonly random: Random;
  private readonly scale: number;
  private readonly members: BatchMembers | undefined;

  constructor(rows: TraceServiceTime, random: Random, scale: number, members: BatchMembers | undefined) {
    this.rows = rows;
    this.random = random;
    this.scale = scale;
    this.members = members;
  }

  next(row: number): number {
    if (this.members) for (const member of this.members.rows) this.rows.add(member);
    else this.rows.add(row);
    return snapped(workOfRows(this.rows, this.random) * this.scale);
  }
}
