/** Takes a kernel from one interval of a schedule to the next. */
import type { EventModel, Schedule } from "../../scenario/model/model.js";
import { replicaCount } from "../../scenario/model/network.js";
import { intervalCount, valueIn } from "../../scenario/model/schedule.js";
import type { KernelContext } from "../event/context.js";
import { EVENT_PRIORITY, type EventHandler } from "../event/event-list.js";
import type { EventKernel } from "../event/kernel.js";
import type { EventStation } from "../event/station.js";
import { stationsOf } from "../event/timebase.js";

interface Changing {
  readonly model: EventModel;
  readonly replicas: readonly EventStation[];
}

export class Timetable implements EventHandler {
  /** Whether the one pass has come to its end, so that nobody else arrives. */
  hasEnded = false;
  private readonly context: KernelContext;
  private readonly schedule: Schedule;
  private readonly kernel: EventKernel;
  private readonly changing: Changing[] = [];
  private readonly handler: number;

  /** The context's cursor is at the first interval. */
  constructor(context: KernelContext, schedule: Schedule, kernel: EventKernel) {
    const { model } = context;
    this.context = context;
    this.schedule = schedule;
    this.kernel = kernel;
    this.handler = kernel.events.register(this);
    let first = 0;
    for (const [index, own] of stationsOf(model).entries()) {
      const end = first + (model.kind === "network" ? replicaCount(model.stations[index]) : 1);
      if (own.server.scheduled || own.queue.scheduled)
        this.changing.push({ model: own, replicas: kernel.stations.slice(first, end) });
      first = end;
    }
    this.begin(0, this.changing);
  }

  /** An interval ends. */
  fire(interval: number): void {
    const { kernel, schedule } = this;
    const { clock } = kernel.events;
    const next = (interval + 1) % intervalCount(schedule);
    kernel.events.otherEvents++;
    if (next > 0 || schedule.repeat) {
      kernel.flush();
      this.context.recorders.now.moveTo(next);
      this.begin(
        next,
        this.changing.filter(({ model }) => differ(model, interval, next)),
      );
      return;
    }
    this.hasEnded = true;
    for (const stream of kernel.streams) stream.isStopped = true;
    kernel.stopMeasuring(clock.origin + clock.now);
  }

  /** All values change before any station starts a service. The other stations are left alone, which keeps their ties. */
  private begin(interval: number, changing: readonly Changing[]): void {
    const { context, kernel } = this;
    const { events, streams } = kernel;
    const { bounds } = this.schedule;
    for (const { model, replicas } of changing) {
      const count = valueIn(model.server, "count", interval);
      const capacity = valueIn(model.queue, "capacity", interval) ?? Infinity;
      replicas[0].defaultMeter.servers = replicas.length * count;
      for (const station of replicas) station.resize(count, capacity);
    }
    for (const stream of streams) stream.source.intervalBegan?.(stream);
    for (const { replicas } of changing) for (const station of replicas) station.completeEvent();
    streams[0].entrance.completeEvent();
    const duration = context.inTicks(bounds[interval + 1]) - context.inTicks(bounds[interval]);
    events.schedule(events.clock.after(duration), EVENT_PRIORITY.intervalEnd, this.handler, interval);
  }
}

function differ({ queue, server }: EventModel, first: number, second: number): boolean {
  const keys = [server.scheduled?.count, server.scheduled?.speed, queue.scheduled?.capacity];
  return keys.some((values) => values !== undefined && values[first] !== values[second]);
}
