/** The disciplines that ignore classes: FIFO, LIFO and service in random order. */
import { Ring } from "../collections/ring.js";
import type { Variates } from "../random/variates.js";
import type { WaitingLine } from "./waiting-line.js";

abstract class ClassBlindQueue implements WaitingLine {
  protected readonly waiting = new Ring();

  add(customer: number): void {
    this.waiting.push(customer);
  }

  abstract take(): number;

  contents(): number[] {
    return this.waiting.toArray();
  }
}

export class FifoQueue extends ClassBlindQueue {
  take(): number {
    return this.waiting.shift();
  }
}

export class LifoQueue extends ClassBlindQueue {
  take(): number {
    return this.waiting.pop();
  }
}

export class RandomOrderQueue extends ClassBlindQueue {
  private readonly uniforms: Variates;

  constructor(uniforms: Variates) {
    super();
    this.uniforms = uniforms;
  }

  /** The last customer moves into the gap, since the order of the queue does not matter here. */
  take(): number {
    const { waiting } = this;
    const place = Math.floor(this.uniforms.next() * waiting.size);
    const chosen = waiting.at(place);
    waiting.set(place, waiting.pop());
    return chosen;
  }
}
