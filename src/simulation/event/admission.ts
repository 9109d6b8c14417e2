import type { Variates } from "../random/variates.js";
import type { BySystem } from "./by-system.js";
import { type Appointee, TURN } from "./calendar.js";
import type { Station } from "./station.js";
import type { Workload } from "./workload.js";

/** A reason to refuse an attempt. A station asks its filters in turn. */
export interface Filter {
  refuses(station: Station): boolean;
}

export class WorkloadLimit implements Filter {
  private readonly workload: Workload;
  private readonly limit: number;

  constructor(workload: Workload, limit: number) {
    this.workload = workload;
    this.limit = limit;
  }

  refuses({ now }: Station): boolean {
    return this.workload.at(now) >= this.limit;
  }
}

export class Balking implements Filter {
  private readonly join: BySystem;
  private readonly uniforms: Variates;

  constructor(join: BySystem, uniforms: Variates) {
    this.join = join;
    this.uniforms = uniforms;
  }

  refuses({ present }: Station): boolean {
    return this.uniforms.next() >= this.join.at(present);
  }
}

/** Those who start at once need no place. */
export class Room implements Filter {
  refuses(station: Station): boolean {
    const waiting = station.waiting + 1;
    return waiting > station.capacity && waiting - station.startable(waiting) > station.capacity;
  }
}

/** The orbit: refused customers who will try again. */
export class Retries implements Appointee {
  size = 0;
  private readonly probability: number;
  private readonly uniforms: Variates;
  private readonly delays: Variates;

  constructor(probability: number, uniforms: Variates, delays: Variates) {
    this.probability = probability;
    this.uniforms = uniforms;
    this.delays = delays;
  }

  /** Whether the refused customer will be back. */
  keeps({ calendar, now }: Station, customer: number): boolean {
    if (this.uniforms.next() >= this.probability) return false;
    calendar.add(now + this.delays.next(), TURN.retry, this, customer);
    this.size++;
    return true;
  }

  ring(station: Station, customer: number): void {
    this.size--;
    station.attempt(customer);
  }
}
