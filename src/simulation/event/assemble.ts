import type { ReplicateOptions } from "../kernel.js";
import { waitingLine } from "../lines/index.js";
import type { WaitingLine } from "../lines/line.js";
import type { Variates } from "../random/variates.js";
import { Window } from "../window.js";
import { Balking, type Filter, Retries, Room, WorkloadLimit } from "./admission.js";
import { Population } from "./arrivals/finite.js";
import { sourceOf } from "./arrivals/index.js";
import type { Source } from "./arrivals/source.js";
import { BySystem } from "./by-system.js";
import { Calendar } from "./calendar.js";
import { Collisions } from "./collisions.js";
import { Customers } from "./customers.js";
import { type Draws, draws } from "./draws.js";
import { Groups } from "./groups.js";
import { EventKernel } from "./kernel.js";
import { metersOf } from "./meters/index.js";
import { UsualMeter } from "./meters/usual.js";
import { ImpatientLine } from "./patience.js";
import { PacedPool, type ServicePool, SteadyPool } from "./pools.js";
import { Activation } from "./rules/activation.js";
import { AgeTimer } from "./rules/age-timer.js";
import { Clock } from "./rules/clock.js";
import { Threshold } from "./rules/threshold.js";
import type { Supply } from "./supply.js";
import { baseSpeed, snapped } from "./timebase.js";
import { Watcher } from "./watcher.js";
import { Workload } from "./workload.js";

/** Parts to use in place of the model's own, or on top of them. */
export interface Substitutes extends ReplicateOptions {
  readonly source?: Source;
  readonly work?: Draws;
  readonly groupSizes?: Pick<Variates, "next">;
  readonly watchers?: readonly Watcher[];
}

/** A fresh path of the model, from an empty system at time 0. */
export function assemble(supply: Supply, given: Substitutes = {}): EventKernel {
  const { model } = supply;
  const { queue, server, classes } = model;
  const customers = new Customers();
  const source = given.source ?? sourceOf(supply);
  const population = source instanceof Population ? source : undefined;
  const batchDelay = supply.recorder("batchDelay");
  const workload = queue.workLimit !== undefined || supply.needs("work", "workFound") ? new Workload() : undefined;
  const { rules, timers, activation } = startRules(supply, source);
  const watchers = [
    workload,
    (population || batchDelay) && new Groups(batchDelay, population),
    ...timers,
    ...rules,
    source instanceof Watcher ? source : undefined,
    ...metersOf(supply, { activation, workload }),
    ...(given.watchers ?? []),
  ].filter((watcher) => watcher !== undefined);

  return new EventKernel({
    source,
    activation,
    groupSizes: given.groupSizes ?? (model.group && supply.counts("groups", model.group)),
    ranks: classes && supply.once("classes", () => supply.streams.choices("classes", classes.shares ?? [1])),
    observed: model.observe?.customer ?? -1,
    customers,
    calendar: new Calendar(),
    window: new Window(),
    filters: filtersOf(supply, workload),
    retries:
      queue.retry &&
      new Retries(queue.retry.probability, supply.uniforms("retrying"), supply.times("retries", queue.retry.after)),
    line: lineOf(supply, customers, given),
    rules,
    pool: poolOf(supply),
    collisions: server.collisions ? new Collisions() : undefined,
    work: given.work ?? draws(supply, "service", server.time, baseSpeed(model)),
    usual: supply.once("usual", () => new UsualMeter(supply)),
    watchers,
    capacity: queue.capacity ?? Infinity,
    servers: queue.discipline === "sharing" ? Infinity : server.count,
    batchMax: server.batch?.max ?? 0,
    ticks: supply.ticks,
  });
}

function filtersOf(supply: Supply, workload: Workload | undefined): Filter[] {
  const { workLimit, join, capacity } = supply.model.queue;
  const filters: Filter[] = [];
  if (workload && workLimit !== undefined) {
    filters.push(new WorkloadLimit(workload, snapped(supply.inTicks(workLimit) / baseSpeed(supply.model))));
  }
  if (join !== undefined) {
    filters.push(
      supply.once("join", () => new Balking(new BySystem("queue.join", join, 1), supply.uniforms("joining"))),
    );
  }
  if (capacity !== undefined) filters.push(new Room());
  return filters;
}

function lineOf(supply: Supply, customers: Customers, { line: factory }: ReplicateOptions): WaitingLine {
  const { model } = supply;
  const line = waitingLine(model, supply, factory);
  const { patience } = model.queue;
  return patience ? new ImpatientLine(line, supply.times("patience", patience), customers) : line;
}

function poolOf(supply: Supply): ServicePool {
  const { queue, server } = supply.model;
  const shared = queue.discipline === "sharing";
  if (!shared && typeof server.speed === "number") return new SteadyPool();
  const speed = supply.once("speed", () => new BySystem("server.speed", server.speed));
  return new PacedPool(speed, baseSpeed(supply.model), shared);
}

/** The clock comes last, so that it ticks only when the others would let a service start. */
function startRules(
  supply: Supply,
  source: Source,
): {
  rules: (Activation | Threshold | Clock)[];
  timers: AgeTimer[];
  activation: Activation | undefined;
} {
  const { activation: policy, batch, clock } = supply.model.server;
  const timerOf = (limit?: number): AgeTimer | undefined =>
    limit === undefined ? undefined : new AgeTimer(supply.inTicks(limit));
  const timer = timerOf(policy?.t);
  const timeout = timerOf(batch?.timeout);
  const activation =
    policy &&
    new Activation({
      n: policy.n ?? Infinity,
      timer,
      source,
      setup: policy.setup && supply.times("setup", policy.setup),
      shutdown: policy.shutdown && supply.times("shutdown", policy.shutdown),
    });
  const rules = [
    activation,
    batch && new Threshold(batch.threshold, timeout, source),
    clock === undefined ? undefined : new Clock(supply.inTicks(clock)),
  ];
  return {
    rules: rules.filter((rule) => rule !== undefined),
    timers: [timer, timeout].filter((part) => part !== undefined),
    activation,
  };
}
