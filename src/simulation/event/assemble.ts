/** Builds the general event kernel from the parts that the model calls for. */

import { common } from "../../scenario/model/classes.js";
import { queueFor } from "../disciplines/index.js";
import type { WaitingLine } from "../disciplines/waiting-line.js";
import type { Variates } from "../random/variates.js";
import type { ReplicateOptions } from "../simulator.js";
import { MeasurementWindow } from "../window.js";
import { type AdmissionFilter, Balking, CapacityLimit, RetrialOrbit, WorkloadLimit } from "./admission.js";
import { FiniteSource } from "./arrivals/finite.js";
import { eventSourceOf } from "./arrivals/index.js";
import type { EventArrivalSource } from "./arrivals/source.js";
import { Collisions } from "./collisions.js";
import type { ReplicationContext } from "./context.js";
import { Customers } from "./customers.js";
import { type TimeDraws, timeDraws } from "./draws.js";
import { EventList } from "./event-list.js";
import { GroupTracker } from "./groups.js";
import { EventKernel } from "./kernel.js";
import { EventDefaultMeter } from "./meters/default.js";
import { eventMeters } from "./meters/index.js";
import { EventObserver } from "./observer.js";
import { ConstantSpeedPool, type ServicePool, VirtualTimePool } from "./pools.js";
import { RenegingQueue } from "./reneging.js";
import { EventActivationRule } from "./rules/activation.js";
import { AgeTimer } from "./rules/age-timer.js";
import { ClockRule } from "./rules/clock.js";
import { BatchThresholdRule } from "./rules/threshold.js";
import { StateDependentValue } from "./state-dependent.js";
import { EventClock } from "./time/clock.js";
import { checkClockResolution, toleranceOf } from "./time/resolution.js";
import { baseSpeed, snapped } from "./timebase.js";
import { WorkloadTracker } from "./workload.js";

/** Parts to use in place of the model's own, or on top of them. */
export interface EventOverrides extends ReplicateOptions {
  readonly clock?: EventClock;
  readonly source?: EventArrivalSource;
  readonly work?: TimeDraws;
  readonly groupSizes?: Pick<Variates, "next">;
  readonly observers?: readonly EventObserver[];
}

/** The general kernel for a new sample path of the model, from an empty system at time 0. */
export function assembleEventKernel(context: ReplicationContext, overrides: EventOverrides = {}): EventKernel {
  const { model } = context;
  const { queue, server, classes } = model;
  checkClockResolution(model);
  const customers = new Customers();
  const source = overrides.source ?? eventSourceOf(context);
  const finiteSource = source instanceof FiniteSource ? source : undefined;
  const batchDelay = context.tickRecorders.recorder("batchDelay");
  const workload =
    queue.workLimit !== undefined || context.tickRecorders.needs("work", "workFound")
      ? new WorkloadTracker()
      : undefined;
  const { rules, timers, activation } = startRules(context, source);
  const observers = [
    workload,
    (finiteSource || batchDelay) && new GroupTracker(batchDelay, finiteSource),
    ...timers,
    ...rules,
    source instanceof EventObserver ? source : undefined,
    ...eventMeters(context, { activation, workload }),
    ...(overrides.observers ?? []),
  ].filter((observer) => observer !== undefined);

  return new EventKernel({
    source,
    activation,
    groupSizes: overrides.groupSizes ?? (model.group && context.tickStreams.counts("groups", model.group)),
    classSequence:
      classes && context.cache.once("classes", () => context.streams.choices("classes", classes.shares ?? [1])),
    observed: model.observe?.customer ?? -1,
    clock: overrides.clock ?? new EventClock(toleranceOf(model)),
    customers,
    eventList: new EventList(),
    window: new MeasurementWindow(),
    filters: filtersOf(context, workload),
    orbit:
      queue.retry &&
      new RetrialOrbit(
        queue.retry.probability,
        context.tickStreams.uniforms("retrying"),
        context.tickStreams.times("retries", queue.retry.after),
      ),
    queue: eventQueue(context, customers, overrides),
    rules,
    pool: poolOf(context),
    collisions: server.collisions ? new Collisions() : undefined,
    work: overrides.work ?? timeDraws(context, "service", common(server.time), baseSpeed(model)),
    defaultMeter: context.cache.once("defaultMeter", () => new EventDefaultMeter(context)),
    observers,
    capacity: queue.capacity ?? Infinity,
    servers: queue.discipline === "sharing" ? Infinity : server.count,
    batchMax: server.batch?.max ?? 0,
    ticks: context.ticks,
  });
}

function filtersOf(context: ReplicationContext, workload: WorkloadTracker | undefined): AdmissionFilter[] {
  const { workLimit, join, capacity } = context.model.queue;
  const filters: AdmissionFilter[] = [];
  if (workload && workLimit !== undefined) {
    filters.push(new WorkloadLimit(workload, snapped(context.inTicks(workLimit) / baseSpeed(context.model))));
  }
  if (join !== undefined) {
    filters.push(
      context.cache.once(
        "join",
        () =>
          new Balking(new StateDependentValue("queue.join", common(join), 1), context.tickStreams.uniforms("joining")),
      ),
    );
  }
  if (capacity !== undefined) filters.push(new CapacityLimit());
  return filters;
}

function eventQueue(
  context: ReplicationContext,
  customers: Customers,
  { customQueue: factory }: ReplicateOptions,
): WaitingLine {
  const { model } = context;
  const queue = queueFor(model, context.tickStreams, factory);
  const { patience } = model.queue;
  return patience
    ? new RenegingQueue(queue, context.tickStreams.times("patience", common(patience)), customers)
    : queue;
}

function poolOf(context: ReplicationContext): ServicePool {
  const { queue, server } = context.model;
  const shared = queue.discipline === "sharing";
  if (!shared && typeof server.speed === "number") return new ConstantSpeedPool();
  const speed = context.cache.once("speed", () => new StateDependentValue("server.speed", server.speed));
  return new VirtualTimePool(speed, baseSpeed(context.model), shared);
}

/** The clock comes last, so that it ticks only when the others would let a service start. */
function startRules(
  context: ReplicationContext,
  source: EventArrivalSource,
): {
  rules: (EventActivationRule | BatchThresholdRule | ClockRule)[];
  timers: AgeTimer[];
  activation: EventActivationRule | undefined;
} {
  const { activation: policy, batch, clock } = context.model.server;
  const timerOf = (limit?: number): AgeTimer | undefined =>
    limit === undefined ? undefined : new AgeTimer(context.inTicks(limit));
  const timer = timerOf(policy?.t);
  const timeout = timerOf(batch?.timeout);
  const activation =
    policy &&
    new EventActivationRule({
      n: policy.n ?? Infinity,
      timer,
      source,
      setup: policy.setup && context.tickStreams.times("setup", policy.setup),
      shutdown: policy.shutdown && context.tickStreams.times("shutdown", policy.shutdown),
    });
  const rules = [
    activation,
    batch && new BatchThresholdRule(batch.threshold, timeout, source),
    clock === undefined ? undefined : new ClockRule(context.inTicks(clock)),
  ];
  return {
    rules: rules.filter((rule) => rule !== undefined),
    timers: [timer, timeout].filter((part) => part !== undefined),
    activation,
  };
}
