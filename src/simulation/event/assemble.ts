/** Builds the general event kernel: the streams of arrivals, the stations, and the way out. */

import { classRates } from "../../scenario/model/arrival-rate.js";
import { classCount, streamsOf } from "../../scenario/model/classes.js";
import { hasAny } from "../../scenario/model/features.js";
import type { EventModel, NetworkModel } from "../../scenario/model/model.js";
import { ArrivalControl } from "../controls/event.js";
import { type Assembled, assembleNetwork, type Base, type NetworkOverrides } from "../network/assemble.js";
import type { Variates } from "../random/variates.js";
import { Timetable } from "../schedule/timetable.js";
import type { CongestedStart } from "../tallies.js";
import { MeasurementWindow } from "../window.js";
import { Exit } from "./arrivals/exit.js";
import { GroupTracker } from "./arrivals/groups.js";
import { eventSourceOf } from "./arrivals/index.js";
import type { EventArrivalSource } from "./arrivals/source.js";
import { CustomerStream } from "./arrivals/stream.js";
import { assembleStation, type StationOverrides } from "./assemble-station.js";
import type { KernelContext, ReplicationContext } from "./context.js";
import { Customers } from "./customers.js";
import { EventList } from "./event-list.js";
import { EventKernel } from "./kernel.js";
import { ClassCounts } from "./meters/class-counts.js";
import { EventObserver } from "./observer.js";
import { EventClock } from "./time/clock.js";
import { toleranceOf } from "./time/resolution.js";

/** Parts to use in place of the model's own, or on top of them. `source` and `groupSizes` are for a single stream. */
export interface EventOverrides extends NetworkOverrides {
  readonly clock?: EventClock;
  /** See `EventList`. */
  readonly longestList?: number;
  readonly source?: EventArrivalSource;
  readonly groupSizes?: Pick<Variates, "next">;
  /** By default the system starts empty. */
  readonly start?: CongestedStart;
}

/** The general kernel for a new sample path of the model, at time 0 or where its trace begins. */
export function assembleEventKernel(context: KernelContext, overrides: EventOverrides = {}): EventKernel {
  const { model, tickStreams } = context;
  const { arrivals, schedule } = model;
  const clock = overrides.clock ?? new EventClock(toleranceOf(model));
  if (arrivals.process === "trace") clock.now = context.inTicks(schedule?.bounds[0] ?? arrivals.start);
  context.recorders.now.moveTo(0);
  const events = new EventList(clock, overrides.longestList);
  const customers = new Customers();
  const window = new MeasurementWindow();

  const isPerClass = arrivals.process === "per-class";
  const specs = arrivals.process === "trace" ? [{ arrivals, group: undefined }] : streamsOf(model);
  let ownCounts: ClassCounts | undefined;
  const counts = (): ClassCounts => {
    ownCounts ??= new ClassCounts(specs.length);
    return ownCounts;
  };
  const { controls } = context.recorders;
  const control = controls && new ArrivalControl(controls.add({ source: "arrivals" }), model);
  const sources = specs.map(
    (spec, index) =>
      overrides.source ?? eventSourceOf(context, spec.arrivals, isPerClass ? { index, counts } : undefined, control),
  );
  const batchDelay = context.tickRecorders.recorder("batchDelay");
  const hasFiniteGroups = specs.some(({ group }, index) => group && sources[index].returned);
  const groups = batchDelay || hasFiniteGroups ? new GroupTracker(batchDelay) : undefined;
  const exit = new Exit(customers, clock, groups);

  const watchers = [ownCounts, ...sources].filter((part) => part instanceof EventObserver);
  const base = { events, customers, window, exit, inflow: sources[0], watchers };
  const { stations, entrance, network, level } =
    model.kind === "network"
      ? assembleNetwork(context as ReplicationContext<NetworkModel>, base, overrides)
      : singleStation(context as ReplicationContext, base, overrides);
  if (control) control.level = level;
  const streams = specs.map(({ group }, index) => {
    const sizes = group && tickStreams.counts(context.streamName("groups", isPerClass ? index : undefined), group);
    return new CustomerStream({
      events,
      customers,
      window,
      entrance,
      source: sources[index],
      groupSizes: overrides.groupSizes ?? (sizes && (control?.ofGroups(sizes, group, index) ?? sizes)),
      groups,
      classIndex: index,
      classSequence: isPerClass ? undefined : classSequenceOf(context, customers),
      observed: (model.kind === "event" ? model.observe?.customer : undefined) ?? -1,
    });
  });
  if (sources.some((source) => source.returned))
    for (let index = 0; index < classCount(model); index++) exit.streams.push(streams[isPerClass ? index : 0]);

  const kernel = new EventKernel({
    events,
    table: customers,
    window,
    streams,
    stations,
    network,
    groups,
  });
  kernel.timetable = schedule && new Timetable(context, schedule, kernel);
  const start = overrides.start ?? backlogOf(model);
  if (start) {
    // Sources that never rest send their customers at time 0 anyway.
    const rates = isPerClass ? classRates(model).map((rate) => (rate < Infinity ? rate : 0)) : [1];
    const weights = rates.some((rate) => rate > 0) ? rates : rates.map(() => 1);
    const choices = context.cache.once("start", () => context.streams.choices("start", weights));
    network?.admitAll(start !== overrides.start);
    kernel.startWith(start, choices);
    network?.admitAll(false);
  }
  return kernel;
}

/** A batch server sees the whole backlog before it starts anybody, as it does a group. */
function backlogOf(model: EventModel | NetworkModel): CongestedStart | undefined {
  const present = model.schedule?.backlog;
  return present ? { present, attempts: 0, group: hasAny(model, "batch", "activation") ? present : 1 } : undefined;
}

/** The event model is a network of one station, which leads straight out. */
function singleStation(context: ReplicationContext, base: Base, overrides: StationOverrides): Assembled {
  const { events, customers, window, inflow, exit: router, watchers } = base;
  const surroundings = { events, customers, window, inflow, router, controlled: {}, observersOf: () => watchers };
  const stations = assembleStation(context, surroundings, overrides);
  return { stations, entrance: stations[0], level: stations[0].defaultMeter };
}

/** The class of each customer in turn, where all classes come in one stream. */
function classSequenceOf(context: KernelContext, customers: Customers): Pick<Variates, "next"> | undefined {
  const { arrivals, classes } = context.model;
  const column = arrivals.process === "trace" ? arrivals.classes : undefined;
  if (column) return { next: () => column[customers.entered] };
  return classes && context.cache.once("classes", () => context.streams.choices("classes", classes.shares ?? [1]));
}
