import type { Random } from "../../distributions/distribution.js";
import type { TraceArrivals } from "../../scenario/model/model.js";
import { TraceServiceTime } from "../../scenario/model/trace-service-time.js";
import { usesColumns } from "../../scenario/model/varying.js";
import { TraceSource } from "../event/arrivals/trace.js";
import type { Substitutes } from "../event/assemble.js";
import type { Draws } from "../event/draws.js";
import type { Station } from "../event/station.js";
import type { Supply } from "../event/supply.js";
import { baseSpeed, snapped } from "../event/timebase.js";
import { Watcher } from "../event/watcher.js";
import { workOf } from "./row-work.js";

export function eventParts(supply: Supply, trace: TraceArrivals): Substitutes & { source: TraceSource } {
  const { time, batch } = supply.model.server;
  const source = new TraceSource(trace, supply);
  if (time.dist !== "varying" || !usesColumns(time)) return { source };
  const work = new RowWork(new TraceServiceTime(time, trace, false), supply);
  return { source, work, watchers: batch ? [work] : [] };
}

/** A customer's number is its row. As a watcher, it hears who is taken into a batch. */
class RowWork extends Watcher implements Draws {
  private readonly timing: TraceServiceTime;
  private readonly random: Random;
  private readonly scale: number;
  private readonly isBatch: boolean;

  constructor(timing: TraceServiceTime, supply: Supply) {
    super();
    this.timing = timing;
    this.random = supply.random("service");
    this.scale = supply.ticks / baseSpeed(supply.model);
    this.isBatch = supply.model.server.batch !== undefined;
  }

  override started({ customers }: Station, customer: number): void {
    this.timing.add(customers.number[customer]);
  }

  next(row: number): number {
    if (!this.isBatch) this.timing.add(row);
    return snapped(workOf(this.timing, this.random) * this.scale);
  }
}
