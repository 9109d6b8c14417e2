/** The parts with which the event kernel replays a trace. */
import type { Random } from "../../distributions/distribution.js";
import { allValues } from "../../scenario/model/classes.js";
import type { TraceArrivals } from "../../scenario/model/model.js";
import { TraceServiceTime } from "../../scenario/model/trace-service-time.js";
import { usesColumns } from "../../scenario/model/varying.js";
import type { EventOverrides } from "../event/assemble.js";
import type { ReplicationContext } from "../event/context.js";
import { type TimeDraws, timeDraws } from "../event/draws.js";
import { EventObserver } from "../event/observer.js";
import type { EventStationView } from "../event/station-view.js";
import { baseSpeed, snapped } from "../event/timebase.js";
import { workOf } from "./row-work.js";

export function eventParts(context: ReplicationContext, trace: TraceArrivals): EventOverrides {
  const { model } = context;
  const { time, batch } = model.server;
  if (!allValues(time).some(usesColumns)) return {};
  const workFrom = (source: string): readonly TimeDraws[] =>
    context.forEachClass(time, source, (own, name) =>
      own.dist === "varying" && usesColumns(own)
        ? new RowWork(new TraceServiceTime(own, trace, false), context, name)
        : timeDraws(context, name, own, baseSpeed(model)),
    );
  const work = workFrom("service");
  return { work, freshWork: workFrom("resampling"), observers: batch ? [work[0] as RowWork] : [] };
}

/**
 * Service times from the rows of a trace. A customer's number is its row. As an observer it learns who is in a batch.
 */
class RowWork extends EventObserver implements TimeDraws {
  private readonly timing: TraceServiceTime;
  private readonly random: Random;
  private readonly scale: number;
  private readonly isBatch: boolean;

  constructor(timing: TraceServiceTime, context: ReplicationContext, source: string) {
    super();
    this.timing = timing;
    this.random = context.tickStreams.random(source);
    this.scale = context.ticks / baseSpeed(context.model);
    this.isBatch = context.model.server.batch !== undefined;
  }

  override started({ customers }: EventStationView, customer: number): void {
    this.timing.add(customers.number[customer]);
  }

  next(row: number): number {
    if (!this.isBatch) this.timing.add(row);
    return snapped(workOf(this.timing, this.random) * this.scale);
  }
}
