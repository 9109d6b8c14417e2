/** Doubly linked lists of customers. The links are in the table of customers, so an empty list takes no room. */
import { NOBODY } from "../../collections/arrival-order.js";
import { IntegerSet } from "../../collections/integer-set.js";
import type { Customers } from "../customers.js";

export class CustomerList {
  first = NOBODY;
  last = NOBODY;
  protected readonly customers: Customers;

  constructor(customers: Customers) {
    this.customers = customers;
  }

  add(customer: number): void {
    const { next, previous } = this.customers;
    const { last } = this;
    previous[customer] = last;
    next[customer] = NOBODY;
    if (last === NOBODY) this.first = customer;
    else next[last] = customer;
    this.last = customer;
  }

  remove(customer: number): void {
    const { next, previous } = this.customers;
    this.link(previous[customer], next[customer]);
  }

  /** For a list that ascends in `keys`. The place is nearly always close to one end, so the search starts from both. */
  insert(customer: number, keys: Float64Array): void {
    const { next, previous } = this.customers;
    const key = keys[customer];
    let before = this.last;
    let after = NOBODY;
    for (let front = this.first; before !== NOBODY && keys[before] > key; front = next[front]) {
      after = keys[front] > key ? front : before;
      before = previous[after];
    }
    this.link(before, customer);
    this.link(customer, after);
  }

  contents(): number[] {
    const all: number[] = [];
    for (let customer = this.first; customer !== NOBODY; customer = this.customers.next[customer]) all.push(customer);
    return all;
  }

  private link(before: number, after: number): void {
    if (before === NOBODY) this.first = after;
    else this.customers.next[before] = after;
    if (after === NOBODY) this.last = before;
    else this.customers.previous[after] = before;
  }
}

/** A list for each class, and the set of the classes whose list is not empty. */
export class ClassLists {
  protected readonly customers: Customers;
  protected readonly lists: readonly CustomerList[];
  protected readonly occupied: IntegerSet;

  constructor(customers: Customers, classes: number) {
    this.customers = customers;
    this.lists = Array.from({ length: classes }, () => new CustomerList(customers));
    this.occupied = new IntegerSet(classes);
  }

  add(customer: number): void {
    this.listToJoin(customer).add(customer);
  }

  insert(customer: number, keys: Float64Array): void {
    this.listToJoin(customer).insert(customer, keys);
  }

  remove(customer: number): void {
    const classIndex = this.customers.classIndex[customer];
    const list = this.lists[classIndex];
    list.remove(customer);
    if (list.first === NOBODY) this.occupied.delete(classIndex);
  }

  contents(): number[] {
    return this.lists.flatMap((list) => list.contents());
  }

  private listToJoin(customer: number): CustomerList {
    const classIndex = this.customers.classIndex[customer];
    const list = this.lists[classIndex];
    if (list.first === NOBODY) this.occupied.add(classIndex);
    return list;
  }
}
