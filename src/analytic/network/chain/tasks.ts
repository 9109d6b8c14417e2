/** What a customer has yet to do, as a stack of frames. Equal stacks are one object, so a state needs no names. */
import type { Steps, ToStep } from "../../../scenario/model/model.js";

/** Why a step fails, by the name of the measure that counts it. */
export type Cause = "loss" | "abandonment" | "timeouts";

/** Whether a customer who holds no server waits at a full `block` station: in a closed class's first step, or in a call. */
export type Waits = "never" | "first" | "call";

/** What a step starts with. */
export interface Context {
  readonly class: number;
  readonly waits: Waits;
}

/** A server that is held after the service of a visit, which has this context. `pool` tells unequal servers apart. */
export interface Hold extends Context {
  readonly type: "calls" | "blocked";
  readonly place: number;
  readonly pool: number;
}

/** An attempt in progress, with the phase of its timeout or `NONE`, or the pause before it. The first has number 1. */
export interface Attempt extends Context {
  readonly type: "attempt" | "backoff";
  readonly step: ToStep;
  readonly number: number;
  readonly timer: number;
}

/** A `parallel` step that goes on after `need` more successes, and can spare so many more failures. */
export interface Join {
  readonly type: "join";
  readonly class: number;
  readonly need: number;
  readonly spare: number;
  readonly cancel: boolean;
}

export type Frame =
  // A stack rests on one of these four. `class` is the class of arrival.
  | { readonly type: "customer"; readonly class: number; readonly stream: number }
  | { readonly type: "rest"; readonly stream: number }
  | { readonly type: "branch" }
  | { readonly type: "unseen" }
  | { readonly type: "steps"; readonly steps: Steps; readonly from: number; readonly waits: Waits }
  | { readonly type: "times"; readonly step: ToStep; readonly done: number; readonly waits: Waits }
  | ({ readonly type: "visit" } & Context)
  | Attempt
  | Hold
  | Join;

/** A tree over the values of a frame's keys. */
interface Known {
  readonly next: Map<unknown, Known>;
  task?: Task;
}

export class Task<Top extends Frame = Frame> {
  /** The frame at the bottom. */
  readonly root: Frame;
  /** The parts of the stack that have a running timeout on top, and the servers that it holds. */
  readonly timed: readonly Task<Attempt>[];
  readonly holds: readonly Hold[];
  /** The frames in it. */
  readonly depth: number;
  private readonly above: Known = { next: new Map() };

  /** `all` lists the tasks by their `id`. */
  private constructor(
    readonly all: Task[],
    readonly id: number,
    readonly frame: Top,
    readonly below: Task,
  ) {
    this.depth = below ? below.depth + 1 : 0;
    this.root = this.depth > 1 ? below.root : frame;
    const [timed, holds] = [below?.timed ?? [], below?.holds ?? []];
    this.timed = frame.type === "attempt" && frame.timer >= 0 ? [...timed, this as Task as Task<Attempt>] : timed;
    this.holds = frame.type === "calls" || frame.type === "blocked" ? [...holds, frame] : holds;
  }

  /** The stack without frames, from which all tasks of one chain are made. */
  static empty(): Task {
    const empty = new Task<Frame>([], 0, { type: "unseen" }, undefined as never);
    empty.all.push(empty);
    return empty;
  }

  /** Frames of one type must list their keys in the same order. */
  push<Next extends Frame>(frame: Next): Task<Next> {
    let known = this.above;
    for (const key in frame) {
      if (!known.next.has(frame[key])) known.next.set(frame[key], { next: new Map() });
      known = known.next.get(frame[key]) as Known;
    }
    if (!known.task) {
      known.task = new Task<Frame>(this.all, this.all.length, frame, this);
      this.all.push(known.task);
    }
    return known.task as Task<Next>;
  }

  /** With its lower `part` replaced by another. */
  rebased(part: Task, other: Task): Task {
    return (this as Task) === part ? other : this.below.rebased(part, other).push(this.frame);
  }
}
