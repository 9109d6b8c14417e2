import { Ring } from "../collections/ring.js";
import type { ForewarnedLine } from "./line.js";

/** The highest class first, and within a class the earliest. */
export class PriorityLine implements ForewarnedLine {
  private readonly byRank: Ring[];

  constructor(classes: number) {
    this.byRank = Array.from({ length: classes }, () => new Ring());
  }

  add(customer: number, rank: number): void {
    this.byRank[rank].push(customer);
  }

  take(): number {
    return this.takeBelow(Infinity);
  }

  takeBelow(absent: number): number {
    for (let rank = 0; ; rank++) {
      const waiting = this.byRank[rank];
      if (waiting.size > 0 && waiting.at(0) < absent) return waiting.shift();
    }
  }

  contents(): number[] {
    return this.byRank.flatMap((waiting) => waiting.toArray());
  }
}
