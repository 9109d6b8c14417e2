import { NO_EVENT } from "../../collections/event-heap.js";
import type { Variates } from "../../random/variates.js";
import { EVENT_PRIORITY } from "../event-list.js";
import type { NumberedServers } from "../servers/numbered.js";
import type { EventStationControl, EventStationView } from "../station-view.js";
import { snappedRest } from "../timebase.js";
import { TimedPart } from "../timed-part.js";

export interface FailureParts {
  readonly servers: NumberedServers;
  readonly upTimes: Variates;
  readonly repairTimes: Variates;
}

/** Each server is up for a time, is repaired, and so on, whether it serves or not. */
export class CalendarFailures extends TimedPart {
  protected readonly servers: NumberedServers;
  protected readonly upTimes: Variates;
  private readonly repairTimes: Variates;

  constructor({ servers, upTimes, repairTimes }: FailureParts) {
    super();
    this.servers = servers;
    this.upTimes = upTimes;
    this.repairTimes = repairTimes;
  }

  override attach(station: EventStationControl): void {
    super.attach(station);
    for (let server = 0; server < station.count; server++) this.comeUp(server);
  }

  protected occur(server: number): void {
    if (this.servers.isUp(server)) {
      this.servers.fail(server);
      this.scheduleAfter(this.repairTimes.next(), EVENT_PRIORITY.serverChange, server);
    } else {
      this.servers.repair(server);
      this.comeUp(server);
    }
  }

  protected comeUp(server: number): void {
    this.scheduleAfter(this.upTimes.next(), EVENT_PRIORITY.failure, server);
  }
}

/** As `CalendarFailures`, but the time to a failure runs only while the server serves. */
export class BusyFailures extends CalendarFailures {
  /** By server: the time that it could still serve when it last began or stopped, and the event of its failure. */
  private readonly timesLeft: Float64Array;
  private readonly failures: Int32Array;

  constructor(parts: FailureParts, count: number) {
    super(parts);
    this.timesLeft = new Float64Array(count);
    this.failures = new Int32Array(count).fill(NO_EVENT);
  }

  override serviceBegan(_station: EventStationView, first: number): void {
    this.wear(this.servers.numberOf(first));
  }

  override serviceEnded({ events, now }: EventStationView, first: number): void {
    const server = this.servers.numberOf(first);
    const failure = this.failures[server];
    if (!this.servers.isUp(server) || failure === NO_EVENT) return;
    this.failures[server] = NO_EVENT;
    this.timesLeft[server] = snappedRest(events.timeOf(failure) - now, this.timesLeft[server]);
    events.cancel(failure);
  }

  override serviceHeld(station: EventStationView, customer: number): void {
    this.serviceEnded(station, customer);
  }

  protected override comeUp(server: number): void {
    this.failures[server] = NO_EVENT;
    this.timesLeft[server] = this.upTimes.next();
    if (this.servers.serves(server)) this.wear(server);
  }

  private wear(server: number): void {
    this.failures[server] = this.scheduleAfter(this.timesLeft[server], EVENT_PRIORITY.failure, server);
  }
}
