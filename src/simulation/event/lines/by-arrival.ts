/** The disciplines that go by the order of arrival: FIFO, LIFO, and FIFO within classes of priority. */
import { NOBODY } from "../../collections/arrival-order.js";
import type { Line } from "./line.js";
import { ClassLists, CustomerList } from "./lists.js";

/** Also the line of round robin, where a customer whose quantum has ended goes to the back. */
export class FifoLine extends CustomerList implements Line {
  take(): number {
    const { first } = this;
    const second = this.customers.next[first];
    this.first = second;
    if (second === NOBODY) this.last = NOBODY;
    else this.customers.previous[second] = NOBODY;
    return first;
  }

  putBack(customer: number): void {
    this.add(customer);
  }
}

export class LifoLine extends CustomerList implements Line {
  take(): number {
    const { last } = this;
    this.remove(last);
    return last;
  }

  putBack(customer: number): void {
    this.insert(customer, this.customers.order);
  }
}

export class PriorityLine extends ClassLists implements Line {
  take(): number {
    const { first } = this.lists[this.occupied.min()];
    this.remove(first);
    return first;
  }

  putBack(customer: number): void {
    this.insert(customer, this.customers.order);
  }
}
