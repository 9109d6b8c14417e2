import { NOBODY } from "../collections/arrival-order.js";
import { NO_EVENT } from "../collections/event-heap.js";
import { lengthened } from "../collections/lengthened.js";
import type { Customers } from "../event/customers.js";
import { NOWHERE } from "./routes.js";

/** How a step ends. */
export const OUTCOME = { success: 0, loss: 1, abandonment: 2, timeout: 3 } as const;
/** The `arrivalClass` of a frame that is not the customer's own. */
export const INNER = -1;

const FIRST_CAPACITY = 8;

/**
 * A frame takes steps one after the other. A customer has one for its path, and each attempt, call and branch has its
 * own, for which its parent waits. A frame is what visits the stations, so it has an id in the table of customers.
 */
export class Frames {
  /** The instruction to carry out next, or the one whose children it waits for. */
  instruction = new Int32Array(FIRST_CAPACITY);
  /** Why it fails, once its instruction is `FAIL`. */
  outcome = new Uint8Array(FIRST_CAPACITY);
  /** `NOBODY` for a path, and for a frame that goes on unseen. */
  parent = new Int32Array(FIRST_CAPACITY).fill(NOBODY);
  /** Its children are a doubly linked list, the latest first. */
  child = new Int32Array(FIRST_CAPACITY).fill(NOBODY);
  older = new Int32Array(FIRST_CAPACITY);
  younger = new Int32Array(FIRST_CAPACITY);
  /** The replica that it visits, and the one at which it waits for room. */
  at = new Int32Array(FIRST_CAPACITY).fill(NOWHERE);
  blockedAt = new Int32Array(FIRST_CAPACITY).fill(NOWHERE);
  /** The `times` still to take, or the branches that must still succeed. */
  needed = new Float64Array(FIRST_CAPACITY);
  /** The attempts, or the branches, that have failed. */
  failed = new Float64Array(FIRST_CAPACITY);
  /** Its timeout, or the end of its backoff. */
  timer = new Int32Array(FIRST_CAPACITY).fill(NO_EVENT);
  arrivalClass = new Int32Array(FIRST_CAPACITY);
  /** Whether its customer arrived while the window was open. */
  counted = new Uint8Array(FIRST_CAPACITY);
  /** See `Instruction.mayWait`. */
  mayWait = new Uint8Array(FIRST_CAPACITY);
  /** Whether it is on the agenda, and if so whether it has been cancelled since. */
  agenda = new Uint8Array(FIRST_CAPACITY);
  private readonly customers: Customers;

  constructor(customers: Customers) {
    this.customers = customers;
  }

  /** The frame of a customer who has just arrived. An unused id has no parent, child, place or timer. */
  begin(frame: number, instruction: number): void {
    if (frame >= this.at.length) this.grow(2 * frame);
    const { classIndex, measured } = this.customers;
    this.instruction[frame] = instruction;
    this.arrivalClass[frame] = classIndex[frame];
    this.counted[frame] = measured[frame];
  }

  /** A new frame, in the class of its parent. */
  spawn(parent: number, instruction: number): number {
    const { customers } = this;
    const frame = customers.enter(customers.classIndex[parent], this.counted[parent], customers.number[parent]);
    this.begin(frame, instruction);
    const older = this.child[parent];
    this.arrivalClass[frame] = INNER;
    this.parent[frame] = parent;
    this.child[parent] = frame;
    this.older[frame] = older;
    this.younger[frame] = NOBODY;
    if (older !== NOBODY) this.younger[older] = frame;
    return frame;
  }

  /** Its parent no longer waits for it. */
  detach(frame: number): void {
    const older = this.older[frame];
    const younger = this.younger[frame];
    if (older !== NOBODY) this.younger[older] = younger;
    if (younger !== NOBODY) this.older[younger] = older;
    else this.child[this.parent[frame]] = older;
    this.parent[frame] = NOBODY;
  }

  /** Frees the id. Visits have used `measured` for themselves, so that is first put back as it was. */
  release(frame: number): void {
    this.customers.measured[frame] = this.counted[frame];
    this.customers.release(frame);
  }

  /** The oldest first. */
  childrenOf(frame: number): number[] {
    const children: number[] = [];
    for (let child = this.child[frame]; child !== NOBODY; child = this.older[child]) children.push(child);
    return children.reverse();
  }

  /** The nearest frame that holds a server while it waits for this one, or this one itself; else `NOBODY`. */
  holderOf(frame: number): number {
    let holder = frame;
    while (holder !== NOBODY && this.at[holder] === NOWHERE) holder = this.parent[holder];
    return holder;
  }

  private grow(capacity: number): void {
    const old = this.at.length;
    for (const [name, column] of Object.entries(this))
      if (ArrayBuffer.isView(column)) Object.assign(this, { [name]: lengthened(column as Int32Array, capacity) });
    for (const column of [this.parent, this.child]) column.fill(NOBODY, old);
    for (const column of [this.at, this.blockedAt]) column.fill(NOWHERE, old);
    this.timer.fill(NO_EVENT, old);
  }
}
