import { Ring } from "../collections/ring.js";
import type { LookaheadQueue } from "./waiting-line.js";

/** Non-pre-emptive priority: the highest class first, and FIFO within a class. */
export class PriorityQueue implements LookaheadQueue {
  private readonly byClass: Ring[];

  constructor(classes: number) {
    this.byClass = Array.from({ length: classes }, () => new Ring());
  }

  add(customer: number, classIndex: number): void {
    this.byClass[classIndex].push(customer);
  }

  take(): number {
    return this.takeBelow(Infinity);
  }

  takeBelow(absent: number): number {
    for (let classIndex = 0; ; classIndex++) {
      const waiting = this.byClass[classIndex];
      if (waiting.size > 0 && waiting.at(0) < absent) return waiting.shift();
    }
  }

  contents(): number[] {
    return this.byClass.flatMap((waiting) => waiting.toArray());
  }
}
