/**
 * The fast path for the commonest models: GI/GI/c/K under FIFO, with the default measures. From the same draws, it takes
 * the same sample path as `EventKernel`. The Kiefer-Wolfowitz recursion (1955) gives a customer's start and end as it
 * arrives, so a block of customers goes through each stage in a tight loop of its own.
 */

import type { DistributionSpec } from "../../distributions/spec.js";
import { common } from "../../scenario/model/classes.js";
import { type Accepting, accepts } from "../../scenario/model/features.js";
import type { EventModel } from "../../scenario/model/model.js";
import { TimeHeap } from "../collections/heap.js";
import { BacklogControls } from "../controls/backlog.js";
import { CustomerEpochs } from "../fast-path/epochs.js";
import { OccupancyTimes } from "../fast-path/occupancy.js";
import type { Kernel } from "../kernel.js";
import { LARGEST_BLOCK, type Variates } from "../random/variates.js";
import type { BlockRecorder } from "../recorders/recorder.js";
import { MeasurementWindow } from "../window.js";
import type { ReplicationContext } from "./context.js";
import { type Deadline, deadlinesOf } from "./meters/customers.js";
import { fixedOriginSuffices } from "./time/resolution.js";
import { baseSpeed } from "./timebase.js";

const FAST_PATH: Accepting = {
  accepts: ["fifo", "renewal", "poisson", "classes", "capacity", "servers", "unlimitedServers"],
};
const MEASURED = new Set(["system", "queue", "serving", "wait", "delay", "throughput", "utilisation", "loss"]);
/**
 * For the customers of one block, the start and the end of each delay, counted from the start of its service. Their
 * difference is then the wait plus the service time, which keeps the digits of a short service on a late clock.
 */
const BEGINS = new Float64Array(1024);
const ENDS = new Float64Array(BEGINS.length);
/** For each gap of the block of draws: how long it would be until a server is free, as the gap begins. */
const BACKLOGS = new Float64Array(LARGEST_BLOCK);

/** Undefined unless the fast path handles the model and its measures, up to time `end`. Its origin never moves. */
export function eventFastKernel(context: ReplicationContext, end = 0): Kernel | undefined {
  const { model } = context;
  if (!accepts(FAST_PATH, model)) return undefined;
  const { count } = model.server;
  const time = common(model.server.time);
  const gap = gapOf(model);
  if (!gap || time.dist === "varying") return undefined;
  if (!context.recorders.keys.every((key) => MEASURED.has(key) || key.startsWith("answeredWithin("))) return undefined;
  if (context.recorders.needsSequences("wait", "delay")) return undefined;
  if (!fixedOriginSuffices(model, gap, time, end)) return undefined;
  const work = context.tickStreams.times("service", time, baseSpeed(model));
  return new EventFastKernel(
    context,
    context.tickStreams.times("arrivals", gap),
    work,
    count,
    model.queue.capacity ?? Infinity,
    context.recorders.controls && new BacklogControls(context, context.recorders.controls, gap, time),
  );
}

function gapOf({ arrivals }: EventModel): DistributionSpec | undefined {
  if (arrivals.process === "renewal" && arrivals.interarrival.dist !== "varying") return arrivals.interarrival;
  if (arrivals.process !== "poisson" || typeof arrivals.rate !== "number") return undefined;
  return { dist: "exponential", mean: 1 / arrivals.rate };
}

class EventFastKernel implements Kernel {
  customers = 0;
  readonly unfinished = 0;
  private arrival: number;
  private readonly epochs = new CustomerEpochs();
  /** For each server in use, the end of the last service that it has been given. That end is not yet in `epochs`. */
  private readonly lastEnds = new TimeHeap();
  private readonly occupancy = new OccupancyTimes(false);
  private readonly window = new MeasurementWindow();
  private readonly wait: BlockRecorder | undefined;
  private readonly delay: BlockRecorder | undefined;
  private readonly answered: readonly Deadline[];
  private readonly context: ReplicationContext;
  private readonly gaps: Variates;
  private readonly work: Variates;
  private readonly servers: number;
  private readonly capacity: number;
  private readonly controls: BacklogControls | undefined;

  constructor(
    context: ReplicationContext,
    gaps: Variates,
    work: Variates,
    servers: number,
    capacity: number,
    controls: BacklogControls | undefined,
  ) {
    this.controls = controls;
    this.context = context;
    this.gaps = gaps;
    this.work = work;
    // Small integers compare faster than Infinity.
    this.servers = Math.min(servers, 2 ** 29);
    this.capacity = Math.min(capacity, 2 ** 29);
    this.wait = context.tickRecorders.recorder("wait");
    this.delay = context.tickRecorders.recorder("delay");
    this.answered = deadlinesOf(context);
    this.arrival = gaps.next();
  }

  get present(): number {
    return this.epochs.present;
  }

  get upcoming(): number {
    const { departures, departed, scheduled } = this.epochs;
    return Math.min(this.arrival, departed < scheduled ? departures[departed] : this.lastEnds.earliest);
  }

  get effort(): number {
    return this.customers;
  }

  advance(until: number): void {
    const { epochs, lastEnds, window } = this;
    do {
      epochs.reserve(ENDS.length);
      this.gaps.ready();
      this.work.ready();
      const first = epochs.arrived;
      const gapsLeft = this.gaps.left;
      this.admit(until);
      if (window.isOpen) this.record(first, gapsLeft);
      const known = Math.min(until, this.arrival);
      for (; lastEnds.earliest <= known; lastEnds.pop()) epochs.departures[epochs.scheduled++] = lastEnds.earliest;
      if (window.isOpen) this.occupancy.sweep(epochs, known);
      epochs.advanceTo(known);
    } while (this.arrival <= until);
  }

  startMeasuring(now: number): void {
    this.window.open(now);
    this.countRates(-1);
  }

  stopMeasuring(now: number): void {
    const { context, servers } = this;
    this.window.close(now);
    this.countRates(1);
    for (const [present, time] of this.occupancy.times()) {
      const serving = Math.min(present, servers);
      context.tickRecorders.recorder("system")?.add(present, time);
      context.tickRecorders.recorder("queue")?.add(present - serving, time);
      context.tickRecorders.recorder("serving")?.add(serving, time);
      context.tickRecorders.ratio("utilisation")?.add(serving * time, servers * time);
    }
  }

  /** The Kiefer-Wolfowitz recursion, for the arrivals up to `until` or as many as the draws and `ENDS` allow. */
  private admit(until: number): void {
    const { epochs, lastEnds, servers, capacity } = this;
    const { arrivals, starts, departures, arrived: first } = epochs;
    const gaps = this.gaps.block;
    const work = this.work.block;
    let { arrival } = this;
    let { scheduled } = epochs;
    let entry = first;
    let gapsLeft = this.gaps.left;
    let workLeft = this.work.left;
    const lastGap = gapsLeft - Math.min(gapsLeft, workLeft, ENDS.length);
    for (; gapsLeft > lastGap && arrival <= until; arrival += gaps[--gapsLeft]) {
      const { earliest } = lastEnds;
      const waits = earliest > arrival && lastEnds.size === servers;
      if (waits && entry >= capacity && (capacity === 0 || starts[entry - capacity] > arrival)) {
        BACKLOGS[gapsLeft - 1] = earliest - arrival;
        continue;
      }
      const start = waits ? earliest : arrival;
      const service = work[--workLeft];
      const end = start + service;
      if (earliest > start) {
        lastEnds.push(end, 0);
      } else {
        departures[scheduled++] = earliest;
        lastEnds.replaceEarliest(end, 0);
      }
      BACKLOGS[gapsLeft - 1] = lastEnds.size === servers ? lastEnds.earliest - arrival : 0;
      BEGINS[entry - first] = arrival - start;
      ENDS[entry - first] = service;
      arrivals[entry] = arrival;
      starts[entry++] = start;
    }
    arrivals[entry] = Infinity;
    epochs.arrived = entry;
    epochs.scheduled = scheduled;
    this.customers += this.gaps.left - gapsLeft;
    this.gaps.left = gapsLeft;
    this.work.left = workLeft;
    this.arrival = arrival;
  }

  private record(first: number, gapsLeft: number): void {
    const { epochs, gaps } = this;
    this.controls?.addGaps(BACKLOGS, gaps.block, gaps.left, gapsLeft);
    this.controls?.addServices(BEGINS, ENDS, epochs.arrived - first);
    const arrivals = epochs.arrivals.subarray(first, epochs.arrived);
    const starts = epochs.starts.subarray(first, epochs.arrived);
    this.wait?.addSpans(arrivals, starts);
    this.delay?.addSpans(BEGINS.subarray(0, arrivals.length), ENDS);
    for (const { within, ratio } of this.answered) ratio.numerator += countWithin(within, arrivals, starts);
  }

  /** A rate is the difference of its counters between the two ends of the window. */
  private countRates(sign: number): void {
    const { context, customers } = this;
    const { dropped, arrived, departed, now } = this.epochs;
    context.tickRecorders.ratio("throughput")?.add(sign * (dropped + departed), (sign * now) / context.ticks);
    for (const { ratio } of this.answered) ratio.add(0, sign * customers);
    context.tickRecorders.ratio("loss")?.add(sign * (customers - dropped - arrived), sign * customers);
  }
}

function countWithin(limit: number, arrivals: Float64Array, starts: Float64Array): number {
  let reached = 0;
  for (let i = 0; i < arrivals.length; i++) reached += +(starts[i] - arrivals[i] <= limit);
  return reached;
}
