import type { StepTable } from "../step-table.js";
import { checkNamedCount, nameList } from "../step-table.js";
import { assembleEventKernel, type EventOverrides } from "./assemble.js";
import type { KernelContext, ReplicationContext } from "./context.js";
import type { EventKernel } from "./kernel.js";
import { EventObserver, type Fate } from "./observer.js";
import { EventActivationRule } from "./rules/activation.js";
import type { EventStationView } from "./station-view.js";
import { stepperOf } from "./stepper.js";

const ENDINGS: Readonly<Record<Fate, string>> = {
  served: "leaves",
  collided: "leaves, collided",
  refused: "is lost",
  abandoned: "gives up",
  failed: "leaves, failed",
  cancelled: "is cancelled",
};

/** In a network, a refused customer need not be lost, since it may overflow or try again. */
function atStation(what: string, name: string): string {
  if (what.startsWith("leaves")) return what.replace("leaves", () => `leaves ${name}`);
  return `${what === ENDINGS.refused ? "is turned away" : what} at ${name}`;
}

/** Logs what happens to whom, for `steps`. `#7` is customer 7, counted from 0 as in `observe.customer`. */
export class EventStepLog extends EventObserver {
  private readonly classes: readonly string[];
  private readonly rows: number;
  private readonly inOrbit = new Set<number>();
  private readonly actions = new Map<string, string[]>();

  constructor(classes: readonly string[], rows: number) {
    super();
    this.classes = classes;
    this.rows = rows;
  }

  override arrived(station: EventStationView, customer: number): void {
    this.note("arrives", station, customer);
  }

  override refused(station: EventStationView, customer: number): void {
    if (this.inOrbit.has(customer)) this.note("retries", station, customer);
    this.inOrbit.add(customer);
    if (station.orbit) this.note("is refused", station, customer);
  }

  override admitted(station: EventStationView, customer: number): void {
    if (this.inOrbit.delete(customer)) this.note("retries", station, customer);
  }

  override started(station: EventStationView, customer: number): void {
    this.note("starts", station, customer);
  }

  override displaced(station: EventStationView, customer: number): void {
    this.note("is interrupted", station, customer);
  }

  override resumed(station: EventStationView, customer: number): void {
    this.note("resumes", station, customer);
  }

  override servicePaused(station: EventStationView, first: number): void {
    this.note("pauses", station, first);
  }

  override serviceContinued(station: EventStationView, first: number): void {
    this.note("goes on", station, first);
  }

  override left(station: EventStationView, customer: number, fate: Fate): void {
    this.inOrbit.delete(customer);
    this.note(ENDINGS[fate], station, customer);
  }

  nameOf({ customers }: Pick<EventStationView, "customers">, customer: number): string {
    return `${this.classes[customers.classIndex[customer]] ?? ""}#${customers.number[customer]}`;
  }

  /** What has happened since it was last asked. */
  report(): string {
    const text = [...this.actions].map(([action, names]) => `${nameList(names)} ${action}`).join("; ");
    this.actions.clear();
    return text;
  }

  note(what: string, station: Pick<EventStationView, "customers" | "present" | "name">, customer: number): void {
    const action = station.name === undefined ? what : atStation(what, station.name);
    const names = this.actions.get(action) ?? [];
    checkNamedCount(Math.max(station.present, names.length), this.rows);
    names.push(this.nameOf(station, customer));
    this.actions.set(action, names);
  }
}

/** Gives a function that says how the schedule has moved on since it was last called, if it has. */
export function scheduleNotes({ model, recorders }: KernelContext, { timetable }: EventKernel): () => string {
  let latest = 0;
  return () => {
    const interval = timetable?.hasEnded ? Infinity : recorders.now.interval;
    if (interval === latest) return "";
    latest = interval;
    return interval === Infinity ? "the schedule ends" : `the interval ${model.schedule?.labels[interval]} begins`;
  };
}

/** The first events of one path, each with the state that it leaves. Timers that change nothing are left out. */
export function eventSteps(context: ReplicationContext, count: number, overrides: EventOverrides): StepTable {
  const { classes, queue, server } = context.model;
  const log = new EventStepLog(classes?.names ?? [], count);
  const kernel = assembleEventKernel(context, { ...overrides, observers: [log, ...(overrides.observers ?? [])] });
  const { station } = kernel;
  const activation = station.observers.find((part) => part instanceof EventActivationRule);
  const digits = context.model.arrivals.process === "trace" ? 13 : 8;
  const rows: string[][] = [];
  const step = stepperOf(kernel, context);
  const ofSchedule = scheduleNotes(context, kernel);
  while (rows.length < count) {
    const [mode, wasDown] = [activation?.mode, station.servers.down ?? 0];
    if (!step()) break;
    const { down = 0 } = station.servers;
    const ofServers = down === wasDown ? "" : down > wasDown ? "a server fails" : "a repair ends";
    const event =
      [ofSchedule(), ofServers, log.report()].filter(Boolean).join("; ") ||
      (activation?.mode === mode ? "" : `${mode} ends`);
    if (event === "") continue;
    const waiting = station.line.contents().map((customer) => log.nameOf(station, customer));
    rows.push([
      String(Number(station.unitNow.toPrecision(digits))),
      event,
      String(station.present),
      String(station.serving),
      nameList(waiting),
      ...(station.orbit ? [String(station.orbit.size)] : []),
      ...(server.failures ? [String(down)] : []),
      ...(activation ? [activation.mode] : []),
    ]);
  }
  const extras = [
    ...(queue.retry ? ["orbit"] : []),
    ...(server.failures ? ["down"] : []),
    ...(server.activation ? ["server"] : []),
  ];
  return { columns: ["time", "event", "system", "serving", "waiting", ...extras], rows };
}
