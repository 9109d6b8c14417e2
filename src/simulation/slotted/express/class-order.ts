import { Ring } from "../../collections/ring.js";
import type { Ledger } from "../../ledger.js";
import type { ForewarnedLine, WaitingLine } from "../../lines/line.js";
import type { Recorder } from "../../recorders/recorder.js";
import type { Recorders } from "../../recorders/recorders.js";
import type { Window } from "../../window.js";
import { Urn } from "../arrivals/classes.js";
import type { Ranks } from "../arrivals/source.js";
import { Served, type ServiceOrder } from "./order.js";

/**
 * Any waiting line, with `wait` and `delay` by class. A customer's number is its arrival slot plus a binary fraction
 * for its class, so nothing else has to be kept about it.
 */
export class ClassOrder implements ServiceOrder {
  /** Classes drawn by shares can be drawn at any time; those of an urn only while it holds the slot. */
  readonly meetsArrivals: boolean;
  private readonly line: WaitingLine;
  private readonly ranks: Ranks;
  private readonly window: Window;
  private readonly parts: number;
  private readonly fraction: number;
  private readonly waits: readonly (Recorder | undefined)[];
  private readonly delays: readonly (Recorder | undefined)[];
  /** A list for the same reason as the stages of `ExpressKernel`. */
  private readonly passes: ((ledger: Ledger, first: number, served: Float64Array) => void)[];
  private readonly served = new Served();
  private readonly pendingRanks = new Ring();
  /** The customers who have joined the line, dropped entries included. */
  private joined = 0;

  constructor(line: WaitingLine, ranks: Ranks, classes: number, recorders: Recorders, window: Window) {
    const byRank = (name: string): (Recorder | undefined)[] => {
      const quantities = recorders.quantities(name);
      return Array.from({ length: classes }, (_, rank) => {
        const quantity = quantities.find((candidate) => candidate.class === rank);
        return quantity && recorders.recorder(quantity);
      });
    };
    this.meetsArrivals = ranks instanceof Urn;
    this.line = line;
    this.ranks = ranks;
    this.window = window;
    this.parts = powerOfTwo(classes);
    this.fraction = 1 / this.parts;
    this.waits = byRank("wait");
    this.delays = byRank("delay");
    this.passes = "takeBelow" in line ? [this.forewarn, this.callUpForewarned] : [this.callUp];
    if (classes > 1 || this.waits[0] || this.delays[0]) this.passes.push(this.recordByClass);
  }

  /** Whether a double has room for both slot and class. */
  static fits(classes: number, lastSlot: number): boolean {
    return powerOfTwo(classes) * (lastSlot + 1) <= Number.MAX_SAFE_INTEGER;
  }

  admit(_slot: number, count: number): void {
    for (let i = 0; i < count; i++) this.pendingRanks.push(this.ranks.next());
  }

  assign(ledger: Ledger, first: number): Float64Array {
    const served = this.served.of(ledger.scheduled - first);
    for (const pass of this.passes) pass.call(this, ledger, first, served);
    return served;
  }

  private callUp({ arrivals, starts, dropped }: Ledger, first: number, customers: Float64Array): void {
    let entry = (this.joined - dropped) | 0;
    for (let i = 0; i < customers.length; i++) {
      const now = starts[first + i];
      while (arrivals[entry] <= now) this.join(arrivals[entry++]);
      customers[i] = this.line.take(now);
    }
    this.joined = dropped + entry;
  }

  /** This and `callUpForewarned` are faster than `callUp`, which cannot predict how many come between two starts. */
  private forewarn({ arrivals, arrived, dropped }: Ledger): void {
    for (let entry = (this.joined - dropped) | 0; entry < arrived; entry++) this.join(arrivals[entry]);
    this.joined = dropped + arrived;
  }

  private callUpForewarned({ starts }: Ledger, first: number, customers: Float64Array): void {
    const line = this.line as ForewarnedLine;
    for (let i = 0; i < customers.length; i++) customers[i] = line.takeBelow(starts[first + i] + 1);
  }

  private join(arrival: number): void {
    const rank = (this.meetsArrivals ? this.pendingRanks.shift() : this.ranks.next()) | 0;
    this.line.add(arrival + rank * this.fraction, rank, arrival);
  }

  /** Also turns the customers' numbers into their arrival slots. */
  private recordByClass({ starts, departures }: Ledger, first: number, served: Float64Array): void {
    const { parts, waits, delays } = this;
    const { from, to } = this.window;
    for (let i = 0; i < served.length; i++) {
      const arrival = Math.floor(served[i]);
      const rank = ((served[i] - arrival) * parts) | 0;
      served[i] = arrival;
      if (arrival <= from || arrival > to) continue;
      waits[rank]?.add(starts[first + i] - arrival, 1);
      delays[rank]?.add(departures[first + i] - arrival, 1);
    }
  }
}

function powerOfTwo(atLeast: number): number {
  return 2 ** Math.ceil(Math.log2(atLeast));
}
