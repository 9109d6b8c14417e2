/**
 * Takes frames through the steps of their paths and calls. Each method gives the frame that goes on next, or `NOBODY`,
 * and `run` is the only loop, so that no chain of calls can overflow the stack.
 */
import { NOBODY } from "../collections/arrival-order.js";
import { NO_EVENT } from "../collections/event-heap.js";
import type { Customers } from "../event/customers.js";
import { EVENT_PRIORITY, type EventHandler, type EventList } from "../event/event-list.js";
import { type Frames, INNER, OUTCOME } from "./frames.js";
import { FAIL, type Instruction } from "./program.js";
import { NOWHERE } from "./routes.js";
import type { Visits } from "./visits.js";

/** What `Frames.agenda` holds. */
export const AGENDA = { absent: 0, waiting: 1, cancelled: 2 } as const;

export interface InterpreterParts {
  readonly events: EventList;
  readonly customers: Customers;
  readonly frames: Frames;
  readonly visits: Visits;
  readonly instructions: readonly Instruction[];
  readonly hasBlocking: boolean;
  readonly host: Host;
}

export interface Host {
  /** The frame runs on once the present event is otherwise complete. */
  defer(frame: number): void;
  /** A customer's path has ended. */
  finish(frame: number, outcome: number): void;
  timedOut(frame: number): void;
}

export class Interpreter implements EventHandler {
  private readonly events: EventList;
  private readonly customers: Customers;
  private readonly frames: Frames;
  private readonly visits: Visits;
  private readonly instructions: readonly Instruction[];
  private readonly hasBlocking: boolean;
  private readonly host: Host;
  private readonly handler: number;
  /** The frame whose branches are being started. None of them may end before all have started. */
  private forking = NOBODY;
  private effortAtRound = -1;

  constructor(parts: InterpreterParts) {
    this.events = parts.events;
    this.customers = parts.customers;
    this.frames = parts.frames;
    this.visits = parts.visits;
    this.instructions = parts.instructions;
    this.hasBlocking = parts.hasBlocking;
    this.host = parts.host;
    this.handler = parts.events.register(this);
  }

  run(first: number): void {
    for (let frame = first; frame !== NOBODY; ) frame = this.step(frame);
  }

  /** The frame will fail when it next runs. */
  fail(frame: number, outcome: number): number {
    this.frames.instruction[frame] = FAIL;
    this.frames.outcome[frame] = outcome;
    return frame;
  }

  /** The frame's attempt times out or, if it has none, its backoff ends. */
  fire(frame: number): void {
    const { frames } = this;
    const instruction = this.instructions[frames.instruction[frame]];
    this.events.otherEvents++;
    frames.timer[frame] = NO_EVENT;
    if (frames.child[frame] === NOBODY) this.run(this.attempt(frame, instruction));
    else {
      this.host.timedOut(frame);
      this.dropChildren(frame, instruction);
      this.run(this.attemptFailed(frame, instruction, OUTCOME.timeout));
    }
  }

  private step(frame: number): number {
    const { frames } = this;
    const instruction = this.instructions[frames.instruction[frame]];
    switch (instruction.kind) {
      case "route": {
        const way = instruction.junction?.choose(this.customers.classIndex[frame]);
        frames.instruction[frame] = instruction.next;
        if (!way) return frame;
        frames.mayWait[frame] = +instruction.mayWait;
        this.visits.enter(frame, way);
        return NOBODY;
      }
      case "end":
        return this.end(frame, instruction.next === FAIL ? frames.outcome[frame] : OUTCOME.success);
      case "chance":
        frames.instruction[frame] = instruction.chance?.isTaken() ? instruction.bodies[0] : instruction.next;
        return frame;
      case "attempts":
        frames.needed[frame] = instruction.times ? instruction.times.next() : 1;
        return this.nextTime(frame, instruction);
      case "parallel":
        return this.fork(frame, instruction);
    }
  }

  private end(frame: number, outcome: number): number {
    const { frames } = this;
    const parent = frames.parent[frame];
    if (parent === NOBODY) {
      if (frames.arrivalClass[frame] === INNER) frames.release(frame);
      else this.host.finish(frame, outcome);
      return NOBODY;
    }
    if (parent === this.forking) {
      this.host.defer(frame);
      return NOBODY;
    }
    const classIndex = this.customers.classIndex[frame];
    frames.detach(frame);
    frames.release(frame);
    if (frames.at[parent] !== NOWHERE) return this.callsEnded(parent, outcome);
    const instruction = this.instructions[frames.instruction[parent]];
    if (instruction.kind === "parallel") return this.branchEnded(parent, instruction, outcome);
    this.stopTimer(parent);
    if (outcome !== OUTCOME.success) return this.attemptFailed(parent, instruction, outcome);
    this.customers.classIndex[parent] = classIndex;
    return this.nextTime(parent, instruction);
  }

  private callsEnded(caller: number, outcome: number): number {
    if (outcome === OUTCOME.success) return this.visits.moveOn(caller) ? NOBODY : caller;
    this.visits.release(caller, "failed");
    return this.fail(caller, outcome);
  }

  private nextTime(frame: number, instruction: Instruction): number {
    const { frames } = this;
    if (frames.needed[frame]-- > 0) {
      if (instruction.times !== undefined) this.countRound();
      frames.failed[frame] = 0;
      return this.attempt(frame, instruction);
    }
    frames.instruction[frame] = instruction.next;
    return frame;
  }

  /** A step may be repeated very often without a visit. Such rounds count as effort too. */
  private countRound(): void {
    const { events } = this;
    if (events.otherEvents === this.effortAtRound) events.otherEvents++;
    this.effortAtRound = events.otherEvents;
  }

  private attempt(frame: number, { timeout, bodies }: Instruction): number {
    if (timeout) this.startTimer(frame, timeout.next(), EVENT_PRIORITY.reneging);
    return this.frames.spawn(frame, bodies[0]);
  }

  private attemptFailed(frame: number, { retries, backoff }: Instruction, outcome: number): number {
    const attempts = ++this.frames.failed[frame];
    if (attempts > retries) return this.fail(frame, outcome);
    this.startTimer(frame, backoff ? backoff.next(attempts) : 0, EVENT_PRIORITY.retrial);
    return NOBODY;
  }

  private fork(frame: number, { bodies, need }: Instruction): number {
    const { frames, forking } = this;
    frames.needed[frame] = need;
    frames.failed[frame] = 0;
    this.forking = frame;
    for (let branch = 0; branch < bodies.length; branch++) this.run(frames.spawn(frame, bodies[branch]));
    this.forking = forking;
    return NOBODY;
  }

  private branchEnded(frame: number, instruction: Instruction, outcome: number): number {
    const { frames } = this;
    const succeeded = outcome === OUTCOME.success;
    if (succeeded ? --frames.needed[frame] > 0 : ++frames.failed[frame] <= instruction.bodies.length - instruction.need)
      return NOBODY;
    if (frames.child[frame] !== NOBODY) this.dropChildren(frame, instruction);
    if (!succeeded) return this.fail(frame, outcome);
    frames.instruction[frame] = instruction.next;
    return frame;
  }

  /** The frame's children go on unseen, or vanish with all that they wait for. */
  private dropChildren(frame: number, { cancels }: Instruction): void {
    const { frames, visits } = this;
    const dropped = frames.childrenOf(frame);
    const children = dropped.length;
    // The list grows as it is read, to all their descendants.
    if (cancels || this.hasBlocking)
      for (const one of dropped) for (const child of frames.childrenOf(one)) dropped.push(child);
    const blocked = this.hasBlocking ? dropped.filter((one) => frames.blockedAt[one] !== NOWHERE) : [];
    for (const one of blocked) visits.countBlocked(one, -1);
    for (let child = 0; child < children; child++) frames.detach(dropped[child]);
    for (const one of blocked) visits.countBlocked(one, 1);
    if (!cancels) return;
    for (const one of blocked) visits.unblock(one);
    for (const one of dropped) this.cancel(one);
    visits.completeOpen();
    visits.letIn();
  }

  private cancel(frame: number): void {
    const { frames } = this;
    this.stopTimer(frame);
    frames.parent[frame] = NOBODY;
    frames.child[frame] = NOBODY;
    if (frames.agenda[frame] === AGENDA.waiting) frames.agenda[frame] = AGENDA.cancelled;
    else if (frames.at[frame] === NOWHERE) frames.release(frame);
    else this.visits.withdraw(frame);
  }

  private startTimer(frame: number, duration: number, priority: number): void {
    const { events } = this;
    this.frames.timer[frame] = events.schedule(events.clock.after(duration), priority, this.handler, frame);
  }

  private stopTimer(frame: number): void {
    const { timer } = this.frames;
    if (timer[frame] !== NO_EVENT) this.events.cancel(timer[frame]);
    timer[frame] = NO_EVENT;
  }
}
