/** Takes frames into stations and out of them: routes, changes of class, overflow and blocking. */
import { NOBODY } from "../collections/arrival-order.js";
import { NumberColumn } from "../collections/column.js";
import { Ring } from "../collections/ring.js";
import type { Customers } from "../event/customers.js";
import type { EventList } from "../event/event-list.js";
import type { Fate } from "../event/station-view.js";
import type { MeasurementWindow } from "../window.js";
import type { Frames } from "./frames.js";
import { type Destination, NOWHERE, type Replica, type Way } from "./routes.js";

export interface VisitParts {
  readonly events: EventList;
  readonly customers: Customers;
  readonly window: MeasurementWindow;
  readonly frames: Frames;
  readonly replicas: readonly Replica[];
  /** In one pass of a schedule, a visit is measured if its customer is, also after the end. */
  readonly isOnePass: boolean;
  /** Asks for `completeOpen` and `letIn` to be called before the next event. */
  continueLater(): void;
  /** Told of each frame that begins to wait for room. */
  readonly blocked: ((frame: number, station: string) => void) | undefined;
}

export class Visits {
  waitingForRoom = 0;
  /** The measured visits in progress, once the window has closed. */
  unfinished = 0;
  admitsAll = false;
  private readonly isOnePass: boolean;
  private readonly events: EventList;
  private readonly customers: Customers;
  private readonly window: MeasurementWindow;
  private readonly frames: Frames;
  private readonly replicas: readonly Replica[];
  private readonly continueLater: () => void;
  private readonly blocked: VisitParts["blocked"];
  /** The replicas whose event is not yet complete, and those that may have room for somebody who is blocked. */
  private readonly open = new Ring();
  private readonly unblocking = new Ring();
  /** By frame: the class in which it goes on once it is no longer blocked. */
  private readonly nextClass = new NumberColumn();
  /** By frame that holds a server: how many frames wait for room on its behalf, itself included. */
  private readonly blockers = new NumberColumn();

  constructor(parts: VisitParts) {
    this.isOnePass = parts.isOnePass;
    this.events = parts.events;
    this.customers = parts.customers;
    this.window = parts.window;
    this.frames = parts.frames;
    this.replicas = parts.replicas;
    this.continueLater = parts.continueLater;
    this.blocked = parts.blocked;
  }

  /** Whether no station has anything left to do in this event. */
  get isSettled(): boolean {
    return this.open.size + this.unblocking.size === 0;
  }

  /** A frame that holds no server of its own tries a station. */
  enter(frame: number, way: Way): void {
    const { to } = way;
    this.events.otherEvents++;
    if (to.visits !== undefined) to.visits.add(this.customers.classIndex[frame], this.frames.counted[frame], 0);
    const replica = way.choose();
    if (to.blocks === true && this.frames.mayWait[frame] === 1 && !hasRoom(replica) && !this.admitsAll)
      this.block(frame, replica);
    else this.admit(frame, replica);
  }

  /** The frame has left its station, for whatever reason. */
  ended(frame: number): void {
    this.frames.at[frame] = NOWHERE;
    if (this.window.isOpen === false) this.unfinished -= this.customers.measured[frame];
  }

  /** Called as the window closes. Counting only from then on spares every other visit the work. */
  countUnfinished(): void {
    const { customers, frames } = this;
    const visiting = customers.inUse().filter((frame) => frames.at[frame] !== NOWHERE);
    this.unfinished = visiting.reduce((sum, frame) => sum + customers.measured[frame], 0);
  }

  /** A frame that has been served and has left follows `next`. Says whether that led to another station. */
  follow(frame: number, from: Destination): boolean {
    const { classIndex } = this.customers;
    if (from.becomes !== undefined) classIndex[frame] = classAfter(from, classIndex[frame]);
    const way = from.next.choose(classIndex[frame]);
    if (way === undefined) return false;
    this.enter(frame, way);
    return true;
  }

  /** The frame's work is done, and it keeps its server. */
  hold(frame: number): void {
    this.blockers.set(frame, 0);
  }

  /** As `follow`, for a frame that still holds its server. It chooses first, and stays if it finds no room. */
  moveOn(frame: number): boolean {
    const own = this.frames.at[frame];
    const { destination, presences } = this.replicas[own];
    const nextClass = classAfter(destination, this.customers.classIndex[frame]);
    // Its own place counts as free, also under `fewest`.
    for (let i = 0; i < presences.length; i++) presences[i].lost();
    const way = destination.next.choose(nextClass);
    const replica = way?.to.blocks ? way.choose() : undefined;
    for (let i = 0; i < presences.length; i++) presences[i].admitted();
    if (replica) {
      this.events.otherEvents++;
      replica.destination.visits?.add(nextClass, this.frames.counted[frame], 0);
      this.nextClass.set(frame, nextClass);
      if (replica.index !== own && !hasRoom(replica)) this.block(frame, replica);
      else this.transfer(frame, replica);
      this.letIn();
      return true;
    }
    this.release(frame, "served");
    this.customers.classIndex[frame] = nextClass;
    if (way) this.enter(frame, way);
    return way !== undefined;
  }

  /** The frame gives up the server that it has held. */
  release(frame: number, fate: Fate): void {
    this.replicas[this.frames.at[frame]].station.release(frame, fate);
    this.ended(frame);
    this.letIn();
  }

  /** The frame vanishes from its station, which frees its id. The station's event stays open. */
  withdraw(frame: number): void {
    const replica = this.replicas[this.frames.at[frame]];
    const { station } = replica;
    station.beginEvent();
    this.ended(frame);
    station.withdraw(frame);
    this.leaveOpen(replica);
  }

  /** The frame no longer waits for room. */
  unblock(frame: number): void {
    this.replicas[this.frames.blockedAt[frame]].blocked?.remove(frame);
    this.frames.blockedAt[frame] = NOWHERE;
    this.waitingForRoom--;
    this.countBlocked(frame, -1);
  }

  /** A server counts as blocked while its customer, or any of the calls that this waits for, waits for room. */
  countBlocked(frame: number, by: number): void {
    const holder = this.frames.holderOf(frame);
    if (holder === NOBODY) return;
    const before = this.blockers.get(holder);
    const { defaultMeter } = this.replicas[this.frames.at[holder]].station;
    this.blockers.set(holder, before + by);
    defaultMeter.catchUp();
    defaultMeter.blocked += +(before + by > 0) - +(before > 0);
  }

  /** A blocking station has changed. */
  changed(index: number): void {
    const { blocked, station } = this.replicas[index];
    if (blocked?.first === NOBODY || station.isFull) return;
    this.unblocking.push(index);
    this.continueLater();
  }

  /** Lets the blocked in wherever there is room. That may make room further up, so it is a loop and no recursion. */
  letIn(): void {
    while (this.unblocking.size > 0) {
      const replica = this.replicas[this.unblocking.shift() | 0];
      const { blocked, station } = replica;
      while (blocked && blocked.first !== NOBODY && !station.isFull) {
        const frame = blocked.first;
        this.unblock(frame);
        if (this.frames.at[frame] === NOWHERE) this.admit(frame, replica);
        else this.transfer(frame, replica);
      }
    }
  }

  completeOpen(): void {
    while (this.open.size > 0) {
      const replica = this.replicas[this.open.shift() | 0];
      replica.isOpen = false;
      replica.station.completeEvent();
    }
  }

  private block(frame: number, { blocked, index }: Replica): void {
    blocked?.add(frame);
    this.waitingForRoom++;
    this.frames.blockedAt[frame] = index;
    this.countBlocked(frame, 1);
    this.blocked?.(frame, this.replicas[index].station.name as string);
  }

  /** It arrives before anybody is let in, since the place that it frees may be the one that it goes to. */
  private transfer(frame: number, replica: Replica): void {
    const own = this.replicas[this.frames.at[frame]];
    own.station.release(frame, "served");
    this.ended(frame);
    this.customers.classIndex[frame] = this.nextClass.get(frame);
    this.admit(frame, replica, replica === own);
  }

  private admit(frame: number, replica: Replica, rejoins = false): void {
    const { station, destination, index } = replica;
    this.frames.at[frame] = index;
    if (this.isOnePass === true) this.measureWithCustomer(frame);
    else this.customers.measured[frame] = this.window.isOpen === true ? 1 : 0;
    if (destination.takesGroups === false && rejoins === false && this.admitsAll === false) station.enter(frame);
    else {
      station.beginEvent();
      if (rejoins) station.rejoin(frame);
      else station.arrive(frame, this.admitsAll);
      station.startEarly();
      if (destination.takesGroups) this.leaveOpen(replica);
      else station.completeEvent();
    }
  }

  private measureWithCustomer(frame: number): void {
    const counted = this.frames.counted[frame];
    this.customers.measured[frame] = counted;
    if (this.window.isOpen === false) this.unfinished += counted;
  }

  private leaveOpen(replica: Replica): void {
    if (!replica.isOpen) this.open.push(replica.index);
    replica.isOpen = true;
    this.continueLater();
  }
}

function hasRoom({ blocked, station }: Replica): boolean {
  return blocked?.first === NOBODY && !station.isFull;
}

function classAfter({ becomes }: Destination, classIndex: number): number {
  const draws = becomes?.[classIndex];
  return draws ? draws.next() | 0 : classIndex;
}
