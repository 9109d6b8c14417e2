/** The work that customers bring to a station: drawn from a distribution, or taken from the rows of a trace. */
import type { Random } from "../../distributions/distribution.js";
import { TraceServiceTime } from "../../scenario/model/trace-service-time.js";
import { usesColumns } from "../../scenario/model/varying.js";
import { workOfRows } from "../row-work.js";
import type { ReplicationContext } from "./context.js";
import { EventObserver } from "./observer.js";
import type { EventStationView } from "./station-view.js";
import { type TimeDraws, timeDraws } from "./time/draws.js";
import { baseSpeed, snapped } from "./timebase.js";

/** For each class, in ticks at the base speed. `source` names the random streams. */
export function workOf(context: ReplicationContext, source: string): readonly TimeDraws[] {
  const { model, tickStreams, ticks } = context;
  const { arrivals, server } = model;
  return context.forEachClass(server.time, source, (time, name) => {
    if (arrivals.process !== "trace" || time.dist !== "varying" || !usesColumns(time))
      return timeDraws(context, name, time, baseSpeed(model));
    const rows = new TraceServiceTime(time, arrivals, false);
    return new (server.batch ? BatchRowWork : RowWork)(rows, tickStreams.random(name), ticks / baseSpeed(model));
  });
}

/** The work of a batch, from the rows of its members. As an observer it learns who those are. */
export class BatchRowWork extends EventObserver implements TimeDraws {
  private readonly rows: TraceServiceTime;
  private readonly random: Random;
  private readonly scale: number;

  constructor(rows: TraceServiceTime, random: Random, scale: number) {
    super();
    this.rows = rows;
    this.random = random;
    this.scale = scale;
  }

  /** A customer's number is its row. */
  override started({ customers }: EventStationView, customer: number): void {
    this.rows.add(customers.number[customer]);
  }

  next(): number {
    return snapped(workOfRows(this.rows, this.random) * this.scale);
  }
}

/** The work of one customer, from its row. */
class RowWork implements TimeDraws {
  private readonly rows: TraceServiceTime;
  private readonly ofRows: BatchRowWork;

  constructor(rows: TraceServiceTime, random: Random, scale: number) {
    this.rows = rows;
    this.ofRows = new BatchRowWork(rows, random, scale);
  }

  next(row: number): number {
    this.rows.add(row);
    return this.ofRows.next();
  }
}
