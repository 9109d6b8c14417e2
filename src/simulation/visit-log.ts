/** The rows of `slotq log`, and the recorder that every kernel feeds. */
import { ScenarioError } from "../scenario/error.js";
import type { Model } from "../scenario/model/model.js";
import { traceOf, writtenRows } from "../scenario/model/trace.js";
import type { PathEvent, PathListener } from "./path-events.js";
import { Overflow } from "./tallies.js";

/** `retried` is a refusal after which the customer will try again. In a network, a visit whose calls fail has `failed`. */
export type VisitFate = "served" | "refused" | "retried" | "abandoned" | "collided" | "failed" | "cancelled";

/** One attempt of a customer to enter a station. Times are in the scenario's unit, and `null` did not happen. */
export interface Visit {
  /** The customer's number, as in `slotq steps`. It is the same in all its attempts. */
  customer: number;
  class: string | null;
  /** `null` for a single queue. */
  station: string | null;
  arrival: number;
  /** The first start of service. */
  start: number | null;
  /** When the customer left, whatever its fate. Both are `null` if it was still there when the log gave up. */
  end: number | null;
  fate: VisitFate | null;
  /** Only in continuous time: the size of the job, as a time at speed 1. It is `null` if its service never started. */
  work?: number | null;
  /** Only for a trace: the customer's row as it was written, the first being 1. */
  row?: number;
}

/** Whether the visits have `work`. In slots, no service is shared or pre-empted. */
export function logsWork({ kind }: Model): boolean {
  return kind === "event" || kind === "network";
}

/** A visit that outlasts so many later arrivals no longer holds back their rows. */
const MOST_HELD = 100_000;
/** The log gives up after so many steps and arrivals without a visit to log, unless a trace is sure to end the path. */
const MOST_STEPS = 5_000_000;
/** So many open visits take about a gigabyte. */
const MOST_OPEN = 4_000_000;

/** Logs the first `count` visits. The kernel names each by a key that no other customer present has. */
export class VisitLog {
  private readonly classes: readonly string[];
  private readonly writtenRow: ((index: number) => number) | undefined;
  private readonly hasWork: boolean;
  private readonly open = new Map<number, Visit>();
  /** In order of arrival; those before `first` have been handed on or set aside. */
  private held: Visit[] = [];
  private first = 0;
  private readonly setAside = new Set<Visit>();
  private readonly endedLate: Visit[] = [];
  private left: number;
  private steps = 0;
  private readonly onEvent: PathListener | undefined;
  /** Only for that listener: the number of each open visit, by its key. */
  private readonly numbers = new Map<number, number>();
  private logged = 0;

  constructor(model: Model, count: number, onEvent?: PathListener) {
    this.onEvent = onEvent;
    const trace = traceOf(model);
    this.classes = ("classes" in model && model.classes?.names) || [];
    this.writtenRow = trace && writtenRows(trace);
    this.hasWork = logsWork(model);
    this.left = count;
  }

  /** `index` is the customer's place in the trace, if there is one. */
  arrived(key: number, customer: number, classIndex: number, time: number, index: number, station?: string): void {
    this.steps++;
    if (this.left === 0) return;
    if (this.open.size === MOST_OPEN) throw tooMany();
    const name = this.classes[classIndex] ?? null;
    const visit: Visit = {
      customer,
      class: name,
      station: station ?? null,
      arrival: time,
      start: null,
      end: null,
      fate: null,
    };
    if (this.hasWork) visit.work = null;
    if (this.writtenRow) visit.row = this.writtenRow(index) + 1;
    this.open.set(key, visit);
    this.held.push(visit);
    this.left--;
    this.steps = 0;
    if (this.onEvent) this.numbers.set(key, ++this.logged);
    this.report(key, time, "arrived");
  }

  started(key: number, time: number): void {
    const visit = this.open.get(key);
    if (visit?.start !== null) return;
    visit.start = time;
    this.report(key, time, "started");
  }

  /** The latest call counts, since a service that is pre-empted may be drawn again. */
  worksOn(key: number, work: number): void {
    const visit = this.open.get(key);
    if (visit) visit.work = work;
  }

  report(key: number, time: number, type: PathEvent["type"]): void {
    const open = this.onEvent && this.open.get(key);
    if (!open) return;
    const { customer, station, fate } = open;
    const visit = this.numbers.get(key) as number;
    this.onEvent?.({ time, type, visit, customer, class: open.class, station, ...(fate && { fate }) });
    if (fate) this.numbers.delete(key);
  }

  /** `time` may lie ahead, where the kernel knows it already. */
  ended(key: number, time: number, fate: VisitFate): void {
    const visit = this.open.get(key);
    if (!visit) return;
    visit.end = time;
    visit.fate = fate;
    this.report(key, time, "left");
    this.open.delete(key);
    if (this.setAside.delete(visit)) this.endedLate.push(visit);
  }

  /** The rows. `step` moves the path on, and says whether it could; it is called only as rows are asked for. */
  *rows(step: () => boolean): Generator<Visit, void> {
    const most = this.writtenRow ? Infinity : MOST_STEPS;
    try {
      while ((this.left > 0 || this.open.size > 0) && this.steps++ < most && step())
        for (let visit = this.next(); visit; visit = this.next()) yield visit;
    } catch (error) {
      throw error instanceof Overflow ? tooMany() : error;
    }
    yield* this.endedLate;
    yield* this.setAside;
    yield* this.held.slice(this.first);
  }

  private next(): Visit | undefined {
    if (this.endedLate.length > 0) return this.endedLate.pop();
    if (this.first > MOST_HELD) [this.held, this.first] = [this.held.slice(this.first), 0];
    while (this.first < this.held.length) {
      const visit = this.held[this.first];
      if (visit.fate === null && this.held.length - this.first <= MOST_HELD) return undefined;
      this.first++;
      if (visit.fate !== null) return visit;
      this.setAside.add(visit);
    }
    return undefined;
  }
}

function tooMany(): ScenarioError {
  const cause = "millions of customers are present at once, which are too many to follow through a log";
  return new ScenarioError([{ cause, remedy: "Ask for fewer rows, or lower the arrival rate." }]);
}

/** For a model that has no customers, because of `key`. */
export function nobodyToLog(key: string, cause: string): ScenarioError {
  return new ScenarioError([{ key, cause: `${cause}, so there is no log`, remedy: "slotq steps shows its path." }]);
}
