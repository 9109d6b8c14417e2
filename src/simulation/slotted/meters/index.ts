import type { SlottedModel } from "../../../scenario/model/model.js";
import type { Recorders } from "../../recorders/recorders.js";
import type { Window } from "../../window.js";
import { SessionSource } from "../arrivals/sessions.js";
import type { SlotSource } from "../arrivals/source.js";
import type { Watcher } from "../watcher.js";
import { BatchMeter, BatchTimeMeter, WaitPartsMeter } from "./batches.js";
import { ContentMeter } from "./contents.js";
import { CYCLE_QUANTITIES, CycleMeter, SleepMeter } from "./cycles.js";
import { ArrivalPhases, Groups } from "./groups.js";
import { SelectedDelayMeter, ShareMeter } from "./selected.js";
import { ActiveSessionMeter, SessionDelayMeter } from "./sessions.js";

export interface MeterContext {
  readonly model: SlottedModel;
  readonly arrivals: SlotSource;
  readonly recorders: Recorders;
  readonly window: Window;
}

export interface Meters {
  /** These keep nothing about single customers. */
  readonly anonymous: readonly Watcher[];
  /** These do, and so need numbered tickets. */
  readonly personal: readonly Watcher[];
}

const NONE: Meters = { anonymous: [], personal: [] };

/** A meter for each kind of measure that the model asks for, beyond those of `UsualMeter`. */
export function metersFor(context: MeterContext): Meters {
  const all = [stationMeters, customerMeters, batchMeters, sessionMeters].map((family) => family(context));
  return { anonymous: all.flatMap(({ anonymous }) => anonymous), personal: all.flatMap(({ personal }) => personal) };
}

function stationMeters({ recorders, window }: MeterContext): Meters {
  const contents = recorders.quantities("system", "queue", "serving").filter(({ key }) => key !== "system");
  const asleep = recorders.plainRatio("asleep");
  const meters: Watcher[] = [];
  if (contents.length > 0) meters.push(new ContentMeter(contents, recorders, window));
  if (recorders.needs(...CYCLE_QUANTITIES)) meters.push(new CycleMeter(recorders, window));
  if (asleep) meters.push(new SleepMeter(asleep, window));
  return { anonymous: meters, personal: [] };
}

function customerMeters({ model, recorders, window }: MeterContext): Meters {
  const delays = recorders.quantities("wait", "delay").filter(({ key, name }) => key !== name);
  const shares = recorders.scalars("loss", "answeredWithin").filter(({ key }) => key !== "loss");
  const phases = new ArrivalPhases();
  const groups = new Groups(model.classes?.names.length ?? 1, phases);
  const meters: Watcher[] = [];
  if (delays.some(({ phase }) => phase !== undefined)) meters.push(phases);
  if (delays.length > 0) meters.push(new SelectedDelayMeter(delays, groups, recorders, window));
  if (shares.length > 0) meters.push(new ShareMeter(shares, groups, recorders, window));
  return { anonymous: [], personal: meters };
}

function batchMeters({ model, recorders, window }: MeterContext): Meters {
  const { batch } = model.server;
  if (!batch) return NONE;
  const meters: Watcher[] = [];
  if (recorders.needs("batchSize", "leftBehind", "fill")) meters.push(new BatchMeter(batch.max, recorders, window));
  if (recorders.needs("idleQueue", "batchRate")) meters.push(new BatchTimeMeter(recorders, window));
  const splitsWait = recorders.needs("queueingWait", "postponingWait");
  return { anonymous: meters, personal: splitsWait ? [new WaitPartsMeter(recorders, window)] : [] };
}

function sessionMeters({ arrivals, recorders, window }: MeterContext): Meters {
  if (!(arrivals instanceof SessionSource)) return NONE;
  const active = recorders.plainRecorder("activeSessions");
  const delays = recorders.quantities("sessionDelay");
  return {
    anonymous: active ? [new ActiveSessionMeter(active, arrivals, window)] : [],
    personal: delays.length > 0 ? [new SessionDelayMeter(delays, arrivals, recorders, window)] : [],
  };
}
