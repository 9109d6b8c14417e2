import { RESERVED } from "../disciplines/waiting-line.js";
import { checkNamedCount, nameList } from "../step-table.js";
import { type Session, SessionSource } from "./arrivals/sessions.js";
import type { SlotSource } from "./arrivals/source.js";
import { SlottedObserver } from "./observer.js";

interface Service {
  readonly label: string;
  readonly end: number;
}

/**
 * Names the customers and remembers what happened to them, for `steps`. `#7` is the seventh arrival, `high#7` one of
 * class `high`, and `#7/2` a packet of the second session.
 */
export class SlottedStepLog extends SlottedObserver {
  private readonly classes: readonly string[];
  private readonly source: SlotSource;
  private readonly isBatch: boolean;
  private readonly rows: number;
  private readonly names: string[] = [];
  private readonly sessions = new Map<Session, number>();
  private arrivals = 0;
  private admittedNow: string[] = [];
  private lostNow: string[] = [];
  private batch: string[] = [];
  private services: Service[] = [];

  constructor(classes: readonly string[], source: SlotSource, isBatch: boolean, rows: number) {
    super();
    this.classes = classes;
    this.source = source;
    this.isBatch = isBatch;
    this.rows = rows;
  }

  override admitted(customer: number, classIndex: number): void {
    this.names[customer] = this.newName(classIndex);
    this.admittedNow.push(this.names[customer]);
  }

  override refused(classIndex: number): void {
    this.lostNow.push(this.newName(classIndex));
  }

  override started(customer: number, _arrival: number, _now: number, end: number): void {
    if (this.isBatch) this.batch.push(this.names[customer]);
    else this.services.push({ label: this.names[customer], end });
  }

  override batchStarted(size: number, _now: number, end: number): void {
    this.services.push({ label: size === 0 ? "[vacation]" : `[${nameList(this.batch)}]`, end });
    this.batch = [];
  }

  inService(): string {
    return nameList(this.services.map(({ label }) => label));
  }

  inQueue(contents: readonly number[]): string {
    return nameList(contents.map((customer) => (customer === RESERVED ? "R" : this.names[customer])));
  }

  /** Who came and went in the slot that has just ended. */
  closeSlot(slot: number): { arrivals: string; lost: string; leaving: string } {
    const leaving = this.services.filter(({ end }) => end === slot).map(({ label }) => label);
    const events = { arrivals: nameList(this.admittedNow), lost: nameList(this.lostNow), leaving: nameList(leaving) };
    this.services = this.services.filter(({ end }) => end > slot);
    this.admittedNow = [];
    this.lostNow = [];
    return events;
  }

  private newName(classIndex: number): string {
    checkNamedCount(this.names.length + this.lostNow.length, this.rows);
    const name = `${this.classes[classIndex] ?? ""}#${++this.arrivals}`;
    if (!(this.source instanceof SessionSource)) return name;
    const session = this.source.nextPacket();
    if (!this.sessions.has(session)) this.sessions.set(session, this.sessions.size + 1);
    return `${name}/${this.sessions.get(session)}`;
  }
}
