/** Builds a station from the parts that its `queue` and `server` call for. */

import { classCount, ofClass } from "../../scenario/model/classes.js";
import type { Feature } from "../../scenario/model/features.js";
import { serviceControlOf } from "../controls/event.js";
import { CustomQueue, lineContextOf } from "../disciplines/custom.js";
import { ArrivalIntervals } from "../schedule/arrival-intervals.js";
import { ScheduledValue } from "../schedule/changing.js";
import type { ReplicateOptions } from "../simulator.js";
import type { ControlOrigin } from "../tallies.js";
import { type AdmissionFilter, Balking, RetrialOrbit, WorkloadLimit } from "./admission.js";
import type { Inflow } from "./arrivals/source.js";
import { StateDependentValue } from "./arrivals/state-dependent.js";
import { BatchStation } from "./batch-station.js";
import type { ReplicationContext } from "./context.js";
import type { Customers } from "./customers.js";
import { BusyFailures, CalendarFailures } from "./interruptions/failures.js";
import { Preemptor } from "./interruptions/preemption.js";
import { Quanta } from "./interruptions/round-robin.js";
import { victimsOf } from "./interruptions/victims.js";
import { FifoLine, LifoLine, PriorityLine } from "./lines/by-arrival.js";
import { CustomLine } from "./lines/custom.js";
import type { Line } from "./lines/line.js";
import { RandomLine } from "./lines/random.js";
import { ShortestLine } from "./lines/shortest.js";
import { EventDefaultMeter } from "./meters/default.js";
import { DefaultSums } from "./meters/default-sums.js";
import { eventMeters, summingMeters } from "./meters/index.js";
import { WorkloadTracker } from "./meters/workload.js";
import type { EventObserver } from "./observer.js";
import { Patience } from "./patience.js";
import { EventActivationRule } from "./rules/activation.js";
import { AgeTimer } from "./rules/age-timer.js";
import { ClockRule } from "./rules/clock.js";
import type { EventStartRule } from "./rules/rule.js";
import { BatchThresholdRule } from "./rules/threshold.js";
import { Collisions } from "./servers/collisions.js";
import { ConstantSpeedServers } from "./servers/constant-speed.js";
import { NumberedServers } from "./servers/numbered.js";
import type { Servers } from "./servers/servers.js";
import { VirtualTimeServers } from "./servers/virtual-time.js";
import { WeightedCount } from "./servers/weighted-count.js";
import { EventStation } from "./station.js";
import type { EventStationParts } from "./station-parts.js";
import type { Holder } from "./station-view.js";
import type { TimeDraws } from "./time/draws.js";
import { checkClockResolution, servesAtOnePace } from "./time/resolution.js";
import { baseSpeed, snapped } from "./timebase.js";
import { batchMembersOf, patienceOf, workOf } from "./work.js";

/** The features of `queue` and `server` that a station accounts for. */
// biome-ignore format: one subject a line
export const STATION_FEATURES: readonly Feature[] = [
  "fifo", "lifo", "random", "priority", "shortest", "round-robin", "sharing", "custom",
  "resume", "restart", "resample", "weights", "customByWork",
  "capacity", "balking", "balkingByClass", "workloadLimit", "retries", "patience", "patienceByClass",
  "servers", "unlimitedServers", "speedBySystem", "unequalSpeeds", "failures", "clock", "collisions",
  "timeByCustomer", "timeByClass", "batch", "batchTimeout", "timeByBatchSize",
  "activation", "activationTimer", "activationWork", "setup", "shutdown",
];

export interface StationOverrides extends ReplicateOptions {
  /** For each class, in place of the draws from the model's `server.time`. */
  readonly work?: readonly TimeDraws[];
  /** They observe every replica of every station. Only the first replica attaches them and tells them of the origin. */
  readonly observers?: readonly EventObserver[];
}

/** What a station shares with the rest of its kernel, and its place in a network. */
export interface Surroundings extends Pick<EventStationParts, "events" | "customers" | "window" | "router"> {
  /** Start rules ask it whether a trace has ended. */
  readonly inflow: Inflow;
  readonly name?: string;
  readonly replicas?: number;
  readonly holder?: Holder;
  readonly overflows?: boolean;
  /** Whether another station has attached the observers of the overrides. */
  readonly borrowsObservers?: boolean;
  /** Present if the station's services are to have a control. */
  readonly controlled?: Omit<ControlOrigin, "source">;
  /** The network's own observers of one replica. */
  observersOf(replica: number): readonly EventObserver[];
}

type Part = EventObserver | undefined;

/** The replicas of a station; in the event model, the one. */
export function assembleStation(
  context: ReplicationContext,
  surroundings: Surroundings,
  overrides: StationOverrides,
): EventStation[] {
  const { model } = context;
  const { events, window, replicas = 1 } = surroundings;
  const { observers = [] } = overrides;
  checkClockResolution(model);
  const sums = context.cache.once("default sums", () => new DefaultSums(context));
  const defaultMeter = new EventDefaultMeter(sums, replicas * model.server.count, events.clock, window);
  const work = overrides.work ?? workOf(context, "service");
  const shared = summingMeters(context, replicas);
  const members = batchMembersOf(context);
  if (members) shared.push(members);
  const control = surroundings.controlled && serviceControlOf(context, surroundings.controlled, defaultMeter);
  if (control) shared.push(control);
  shared.push(...observers);
  const { customQueue } = overrides;
  const built: EventStation[] = [];
  for (let replica = 0; replica < replicas; replica++) {
    const borrowed = replica > 0 ? shared : surroundings.borrowsObservers ? observers : [];
    const own = shared.concat(surroundings.observersOf(replica));
    built.push(assembleReplica(context, surroundings, { customQueue, work, defaultMeter, observers: own, borrowed }));
  }
  return built;
}

/** `observe` builds a replica for every short run, so this spreads no objects, which is slow. */
function assembleReplica(
  context: ReplicationContext,
  surroundings: Surroundings,
  given: ReplicateOptions & Pick<EventStationParts, "work" | "defaultMeter" | "observers" | "borrowed">,
): EventStation {
  const { model, tickStreams } = context;
  const { queue, server } = model;
  const { events, customers, window, router, name, holder, replicas = 1, overflows = false } = surroundings;
  const measuresWork = context.tickRecorders.needs("work", "workFound");
  const workload =
    (queue.workLimit ?? server.activation?.work) !== undefined || measuresWork ? new WorkloadTracker() : undefined;
  const { servers, serverParts } = serversOf(context, customers);
  const { rules, ruleParts, activation } = startRules(context, surroundings, workload);
  const collisions = server.collisions ? new Collisions(customers, name !== undefined) : undefined;
  const orbit =
    queue.retry &&
    new RetrialOrbit(
      queue.retry.probability,
      tickStreams.uniforms("retrying"),
      tickStreams.times("retries", queue.retry.after),
      customers,
    );
  const patience = queue.patience && new Patience(patienceOf(context));
  const preemptor =
    queue.preempt &&
    new Preemptor(
      victimsOf(queue.discipline, customers, classCount(model)),
      queue.preempt,
      queue.preempt === "resample" ? workOf(context, "resampling") : [],
      customers,
    );
  // The servers come first, since others read their rate. A newcomer pre-empts once all have seen it admitted.
  const parts: Part[] = [
    ...serverParts,
    model.schedule && new ArrivalIntervals(context.recorders, customers, "interval of visit"),
    collisions,
    orbit,
    patience,
    queue.quantum === undefined ? undefined : new Quanta(context.inTicks(queue.quantum), customers),
    workload,
    ...ruleParts,
    ...eventMeters(context, replicas, { customers, activation, workload, orbit, preemptor }),
    ...given.observers,
    preemptor,
  ];

  return new (server.batch ? BatchStation : EventStation)({
    events,
    customers,
    window,
    name,
    router,
    holder,
    overflows,
    filters: filtersOf(context, workload),
    orbit,
    line: lineOf(context, surroundings, given),
    rules,
    servers,
    collisions,
    work: given.work,
    defaultMeter: given.defaultMeter,
    observers: parts.filter((part) => part !== undefined),
    borrowed: given.borrowed,
    capacity: queue.capacity ?? Infinity,
    isShared: queue.discipline === "sharing",
    count: server.count,
    batchMax: server.batch?.max ?? 1,
    servesAtOnePace: servesAtOnePace(model) && !holder,
    looksAtWork: !servesAtOnePace(model) || queue.discipline === "shortest" || (workload ?? server.batch) !== undefined,
    ticks: context.ticks,
  });
}

/** The ticks that this much work takes at the base speed. */
function workInTicks(context: ReplicationContext, work: number): number {
  return snapped(context.inTicks(work) / baseSpeed(context.model));
}

function filtersOf(context: ReplicationContext, workload: WorkloadTracker | undefined): AdmissionFilter[] {
  const { workLimit, join, scheduled } = context.model.queue;
  const filters: AdmissionFilter[] = [];
  if (workload && workLimit !== undefined) {
    filters.push(new WorkloadLimit(workload, workInTicks(context, workLimit)));
  }
  const joins = scheduled?.join;
  if (join !== undefined || joins) {
    const chances = joins
      ? context.perClass(
          "join",
          (own) => new ScheduledValue(context.recorders.now, "queue.join", (i) => ofClass(joins[i], own), 1),
        )
      : context.forEachClass(join ?? 1, "join", (chance) => new StateDependentValue("queue.join", chance, 1));
    filters.push(context.cache.once("balking", () => new Balking(chances, context.tickStreams.uniforms("joining"))));
  }
  return filters;
}

function lineOf(
  context: ReplicationContext,
  { customers, events, name }: Surroundings,
  options: ReplicateOptions,
): Line {
  const { model, tickStreams, ticks } = context;
  switch (model.queue.discipline) {
    case "fifo":
    case "round-robin":
    case "sharing":
      return new FifoLine(customers);
    case "lifo":
      return new LifoLine(customers);
    case "random":
      return new RandomLine(customers, tickStreams.uniforms("line"));
    case "priority":
      return new PriorityLine(customers, classCount(model));
    case "shortest":
      // A waiting customer may also be cancelled in a network, or left over at the end of a schedule.
      return new ShortestLine(customers, (model.queue.patience ?? name ?? model.schedule) !== undefined);
    case "custom": {
      const queue = new CustomQueue(options.customQueue, lineContextOf(model, tickStreams.random("line")));
      return new CustomLine(queue, customers, events.clock, ticks, model.queue.usesWork && baseSpeed(model) / ticks);
    }
  }
}

function serversOf(context: ReplicationContext, customers: Customers): { servers: Servers; serverParts: Part[] } {
  const { model, tickStreams } = context;
  const { speed, speeds, count, failures } = model.server;
  const { discipline, weights } = model.queue;
  const changing = model.server.scheduled?.speed;
  const varies = discipline === "sharing" || typeof speed !== "number" || changing !== undefined;
  const timing = varies
    ? new VirtualTimeServers(
        context.cache.once("speed", () =>
          changing
            ? new ScheduledValue(context.recorders.now, "server.speed", (interval) => changing[interval])
            : new StateDependentValue("server.speed", speed),
        ),
        baseSpeed(model),
        weights && new WeightedCount(weights),
      )
    : new ConstantSpeedServers();
  if (!speeds && !failures) return { servers: timing, serverParts: [timing] };
  const servers = new NumberedServers(timing, speeds ?? new Array<number>(count).fill(1), varies, customers);
  if (!failures) return { servers, serverParts: [timing, servers] };
  const upTimes = tickStreams.times("failures", failures.after);
  const parts = { servers, upTimes, repairTimes: tickStreams.times("repairs", failures.repair) };
  const failing = failures.clock === "busy" ? new BusyFailures(parts, count) : new CalendarFailures(parts);
  return { servers, serverParts: [timing, servers, failing] };
}

/** The clock comes last, so that it ticks only when the others would let a service start. */
function startRules(
  context: ReplicationContext,
  { inflow: source, customers }: Surroundings,
  workload: WorkloadTracker | undefined,
): { rules: EventStartRule[]; ruleParts: Part[]; activation: EventActivationRule | undefined } {
  const { activation: policy, batch, clock: period } = context.model.server;
  const timerOf = (name: string, limit?: number): AgeTimer | undefined =>
    limit === undefined ? undefined : new AgeTimer(context.inTicks(limit), customers, name);
  const timer = timerOf("timer", policy?.t);
  const timeout = timerOf("timeout", batch?.timeout);
  const activation =
    policy &&
    new EventActivationRule({
      n: policy.n ?? Infinity,
      work:
        workload && policy.work !== undefined ? { threshold: workInTicks(context, policy.work), workload } : undefined,
      timer,
      source,
      setup: policy.setup && context.tickStreams.times("setup", policy.setup),
      shutdown: policy.shutdown && context.tickStreams.times("shutdown", policy.shutdown),
    });
  const clock = period === undefined ? undefined : new ClockRule(context.inTicks(period));
  const rules = [activation, batch && new BatchThresholdRule(batch.threshold, timeout, source), clock];
  return {
    rules: rules.filter((rule) => rule !== undefined),
    ruleParts: [timer, timeout, activation, clock],
    activation,
  };
}
