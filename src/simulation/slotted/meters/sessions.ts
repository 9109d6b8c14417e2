import type { Quantity } from "../../../scenario/measures/measure.js";
import type { Recorder } from "../../recorders/recorder.js";
import type { Recorders } from "../../recorders/recorders.js";
import type { MeasurementWindow } from "../../window.js";
import { Session, type SessionSource } from "../arrivals/sessions.js";
import { SlottedObserver } from "../observer.js";
import type { SlottedStationView } from "../station-view.js";

interface Selected {
  readonly recorder: Recorder;
  readonly type: number | undefined;
  readonly length: number | undefined;
}

/** From the end of a session's first slot until the last of its packets has left, if none was lost. */
export class SessionDelayMeter extends SlottedObserver {
  private readonly source: SessionSource;
  private readonly window: MeasurementWindow;
  private readonly selections: readonly Selected[];
  private readonly ofCustomer: Session[] = [];

  constructor(quantities: readonly Quantity[], source: SessionSource, recorders: Recorders, window: MeasurementWindow) {
    super();
    this.source = source;
    this.window = window;
    this.selections = quantities.map((quantity) => ({
      recorder: recorders.recorder(quantity),
      type: quantity.sessionType,
      length: quantity.sessionLength,
    }));
  }

  override admitted(customer: number, _rank: number, now: number): void {
    // The packets that a path starts with belong to no session of the source, and are not followed.
    this.ofCustomer[customer | 0] = now === 0 ? new Session(0, 0, 1) : this.follow(now);
  }

  /** The session of the next packet that is admitted. */
  follow(now: number): Session {
    const session = this.source.nextPacket();
    if (session.firstSlot === now && this.window.isOpen && !session.isFollowed && !session.hasLost) {
      session.isFollowed = true;
      this.unfinished++;
    }
    return session;
  }

  override refused(): void {
    const session = this.source.nextPacket();
    session.hasLost = true;
    if (session.isFollowed) this.drop(session);
  }

  override started(customer: number, _arrival: number, _now: number, end: number): void {
    const session = this.ofCustomer[customer | 0];
    session.lastDeparture = Math.max(session.lastDeparture, end);
    if (session.accountForPacket()) this.record(session, session.lastDeparture);
  }

  record(session: Session, end: number): void {
    for (const { recorder, type = session.type, length = session.length } of this.selections) {
      if (type === session.type && length === session.length) recorder.add(end - session.firstSlot, 1);
    }
    this.drop(session);
  }

  private drop(session: Session): void {
    session.isFollowed = false;
    this.unfinished--;
  }
}

/** `activeSessions`. Every slot in which a session sends has arrivals, so the slots that were skipped have none. */
export class ActiveSessionMeter extends SlottedObserver {
  private readonly source: SessionSource;
  private readonly recorder: Recorder;
  private readonly window: MeasurementWindow;

  constructor(recorder: Recorder, source: SessionSource, window: MeasurementWindow) {
    super();
    this.source = source;
    this.recorder = recorder;
    this.window = window;
  }

  override held(_station: SlottedStationView, from: number, to: number): void {
    if (!this.window.isOpen) return;
    this.recorder.add(0, to - from - 1);
    this.recorder.add(this.source.next === to ? this.source.sending : 0, 1);
  }
}
