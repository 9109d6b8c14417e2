/** Whom an arrival displaces, under each discipline that can pre-empt. */
import { NOBODY } from "../../collections/arrival-order.js";
import type { NumberColumn } from "../../collections/column.js";
import type { Customers } from "../customers.js";
import { ClassLists, CustomerList } from "../lines/lists.js";
import type { EventStationView } from "../station-view.js";
import { REST_TOLERANCE } from "../timebase.js";

/** The customers on servers that are up. */
export interface Victims {
  /** A stretch of service begins. */
  add(customer: number): void;
  remove(customer: number): void;
  /** A stretch of service goes on after a repair. */
  putBack(customer: number): void;
  /** The customer whom `newcomer` displaces, or `NOBODY`. */
  victim(station: EventStationView, newcomer: number): number;
}

/** Under `priority`: of the lowest class in service, if it is below the newcomer's, the one whose stretch began last. */
class LowestClassVictims extends ClassLists implements Victims {
  private readonly stretches: NumberColumn;
  private begun = 0;

  constructor(customers: Customers, classes: number) {
    super(customers, classes);
    this.stretches = customers.column("stretch");
  }

  override add(customer: number): void {
    this.stretches.set(customer, this.begun++);
    super.add(customer);
  }

  putBack(customer: number): void {
    this.insert(customer, this.stretches.values);
  }

  victim({ customers }: EventStationView, newcomer: number): number {
    if (this.occupied.isEmpty) return NOBODY;
    const lowest = this.occupied.max();
    return lowest > customers.classIndex[newcomer] ? this.lists[lowest].last : NOBODY;
  }
}

/** Under `lifo`: the one who arrived first. */
class OldestVictims extends CustomerList implements Victims {
  override add(customer: number): void {
    this.putBack(customer);
  }

  putBack(customer: number): void {
    this.insert(customer, this.customers.order);
  }

  victim(): number {
    return this.first;
  }
}

/** Under `shortest`: the one with the most work left, if that is more than the newcomer's; of equals, the latest. */
class LongestVictims extends CustomerList implements Victims {
  putBack(customer: number): void {
    this.add(customer);
  }

  victim({ servers, customers }: EventStationView, newcomer: number): number {
    let victim = NOBODY;
    let most = customers.work[newcomer];
    for (let customer = this.first; customer !== NOBODY; customer = customers.next[customer]) {
      const remaining = servers.remaining(customer);
      const isEqual = Math.abs(remaining - most) <= REST_TOLERANCE * most;
      if (isEqual ? victim === NOBODY || customers.order[customer] < customers.order[victim] : remaining < most)
        continue;
      victim = customer;
      most = remaining;
    }
    return victim;
  }
}

export function victimsOf(discipline: string, customers: Customers, classes: number): Victims {
  if (discipline === "priority") return new LowestClassVictims(customers, classes);
  return discipline === "lifo" ? new OldestVictims(customers) : new LongestVictims(customers);
}
