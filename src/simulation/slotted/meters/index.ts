import { type Quantity, type Scalar, TRIGGERS } from "../../../scenario/measures/measure.js";
import { classCount } from "../../../scenario/model/classes.js";
import type { SlottedModel } from "../../../scenario/model/model.js";
import type { Recorders } from "../../recorders/recorders.js";
import type { MeasurementWindow } from "../../window.js";
import { SessionSource } from "../arrivals/sessions.js";
import type { SlotSource } from "../arrivals/source.js";
import type { SlottedObserver } from "../observer.js";
import type { SlottedStartRule } from "../rules/rule.js";
import { BatchTimeMeter, SlottedBatchMeter, WaitPartsMeter } from "./batches.js";
import { ArrivalPhases, CustomerCategories } from "./categories.js";
import { ClassMeter } from "./classes.js";
import { SlottedContentsMeter } from "./contents.js";
import { CYCLE_QUANTITIES, SlottedAsleepMeter, SlottedCycleMeter } from "./cycles.js";
import { SelectedDelayMeter, ShareMeter } from "./selected.js";
import { SlottedSequenceMeter } from "./sequences.js";
import { ActiveSessionMeter, SessionDelayMeter } from "./sessions.js";

export interface MeterContext {
  readonly model: SlottedModel;
  readonly arrivals: SlotSource;
  readonly recorders: Recorders;
  readonly window: MeasurementWindow;
  readonly rule: SlottedStartRule;
}

export interface SlottedMeters {
  /** The meters that keep nothing about individual customers. */
  readonly aggregate: readonly SlottedObserver[];
  /** The meters that do, and so need distinct customer ids. */
  readonly perCustomer: readonly SlottedObserver[];
}

const NONE: SlottedMeters = { aggregate: [], perCustomer: [] };

/** A meter for each kind of measure that the model asks for, beyond those of `SlottedDefaultMeter`. */
export function slottedMeters(context: MeterContext): SlottedMeters {
  const all = [stationMeters, customerMeters, batchMeters, sessionMeters].map((family) => family(context));
  return {
    aggregate: all.flatMap(({ aggregate }) => aggregate),
    perCustomer: all.flatMap(({ perCustomer }) => perCustomer),
  };
}

/** Whether a number of customers, the throughput or the utilisation is needed for a single class. */
export function countsClasses(recorders: Recorders): boolean {
  return recorders.quantities("system", "queue", "serving").some(hasClass) || classScalars(recorders).length > 0;
}

function classScalars(recorders: Recorders): Scalar[] {
  return recorders.scalars("throughput", "utilisation").filter(hasClass);
}

function hasClass(subject: Quantity | Scalar): boolean {
  return subject.class !== undefined;
}

function stationMeters({ model, recorders, window, rule }: MeterContext): SlottedMeters {
  const contents = recorders.quantities("system", "queue", "serving").filter(({ key }) => key !== "system");
  const asleep = recorders.plainRatio("asleep");
  const meters: SlottedObserver[] = [];
  const classes = countsClasses(recorders)
    ? new ClassMeter(model, classScalars(recorders), recorders, window)
    : undefined;
  if (contents.length > 0) meters.push(new SlottedContentsMeter(contents, classes?.contents ?? [], recorders, window));
  if (recorders.needs(...CYCLE_QUANTITIES)) meters.push(new SlottedCycleMeter(recorders, window, rule));
  if (asleep) meters.push(new SlottedAsleepMeter(asleep, window));
  return { aggregate: meters, perCustomer: classes ? [classes] : [] };
}

function customerMeters({ model, recorders, window, rule }: MeterContext): SlottedMeters {
  const delays = recorders.quantities("wait", "delay").filter(({ key, name }) => key !== name);
  const shares = recorders.scalars("loss", "answeredWithin").filter(({ key }) => key !== "loss");
  const parts = recorders.quantities("queueingWait", "postponingWait");
  const phases = new ArrivalPhases();
  const categories = new CustomerCategories(classCount(model), phases);
  const meters: SlottedObserver[] = [];
  if (delays.some(({ phase }) => phase !== undefined)) meters.push(phases);
  for (const trigger of [undefined, ...TRIGGERS]) {
    const own = delays.filter((quantity) => quantity.trigger === trigger);
    const applies = trigger && (() => rule.trigger === trigger);
    if (own.length > 0) meters.push(new SelectedDelayMeter(own, categories, recorders, window, applies));
  }
  if (shares.length > 0) meters.push(new ShareMeter(shares, categories, recorders, window));
  if (parts.length > 0) meters.push(new WaitPartsMeter(parts, categories, recorders, window));
  if (recorders.needsSequences("wait", "delay")) meters.push(new SlottedSequenceMeter(recorders, window));
  return { aggregate: [], perCustomer: meters };
}

function batchMeters({ model, recorders, window }: MeterContext): SlottedMeters {
  const { batch } = model.server;
  if (!batch) return NONE;
  const meters: SlottedObserver[] = [];
  if (recorders.needs("batchSize", "leftBehind", "fill"))
    meters.push(new SlottedBatchMeter(batch.max, recorders, window));
  if (recorders.needs("idleQueue", "batchRate")) meters.push(new BatchTimeMeter(recorders, window));
  return { aggregate: meters, perCustomer: [] };
}

function sessionMeters({ arrivals, recorders, window }: MeterContext): SlottedMeters {
  if (!(arrivals instanceof SessionSource)) return NONE;
  const active = recorders.plainRecorder("activeSessions");
  const delays = recorders.quantities("sessionDelay");
  return {
    aggregate: active ? [new ActiveSessionMeter(active, arrivals, window)] : [],
    perCustomer: delays.length > 0 ? [new SessionDelayMeter(delays, arrivals, recorders, window)] : [],
  };
}
