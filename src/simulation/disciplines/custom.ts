import type { Random } from "../../distributions/distribution.js";
import { ScenarioError } from "../../scenario/error.js";
import type { EventModel, SlottedModel } from "../../scenario/model/model.js";
import { NOBODY } from "../collections/arrival-order.js";
import type { LineContext, LineFactory, WaitingLine } from "./waiting-line.js";

const SHAPE = "Export by default a function that returns { add(customer, rank, now), take(now) }.";
/** The number of customers who have reneged that are tolerated in a queue that cannot remove them. */
const SLACK = 1024;

interface Entry {
  /** `NOBODY` once it has reneged. */
  customer: number;
  readonly rank: number;
  readonly now: number;
  readonly work: number | undefined;
}

export function lineContextOf({ classes, parameters }: SlottedModel | EventModel, random: Random): LineContext {
  return { classes: [...(classes?.names ?? [])], parameters: { ...parameters }, random: () => random.double() };
}

/**
 * Wraps a discipline written by the user, and checks that it returns every customer exactly once. It is given customers
 * numbered 0, 1, ... in order of arrival, so one that it returns twice cannot be mistaken for a new one.
 */
export class CustomQueue implements WaitingLine {
  private readonly queue: WaitingLine;
  private readonly waiting = new Map<number, Entry>();
  private reneged = 0;
  private added = 0;

  constructor(factory: LineFactory | undefined, context: LineContext) {
    if (typeof factory !== "function") throw fault("the module's default export is not a function", SHAPE);
    try {
      this.queue = factory(context);
    } catch (error) {
      throw thrown("the default export", error);
    }
    if (typeof this.queue?.add !== "function" || typeof this.queue.take !== "function") {
      throw fault("the object that the default export returned lacks add() or take()", SHAPE);
    }
  }

  /** Returns the number by which the user's queue knows the customer. */
  add(customer: number, rank: number, now: number, work?: number): number {
    const ticket = this.added++;
    const entry = { customer, rank, now, work };
    this.waiting.set(ticket, entry);
    this.offer(ticket, entry);
    return ticket;
  }

  take(now: number): number {
    for (; ; this.reneged--) {
      const ticket = this.choose(now);
      const { customer } = this.waiting.get(ticket) as Entry;
      this.waiting.delete(ticket);
      if (customer !== NOBODY) return customer;
    }
  }

  /** If the user's queue cannot remove a customer who reneges, that one stays in it, and is skipped when it is taken. */
  remove(ticket: number, now: number): void {
    if (typeof this.queue.remove === "function") {
      this.waiting.delete(ticket);
      try {
        this.queue.remove(ticket, now);
      } catch (error) {
        throw thrown("remove()", error);
      }
      return;
    }
    (this.waiting.get(ticket) as Entry).customer = NOBODY;
    if (++this.reneged > SLACK + 2 * (this.waiting.size - this.reneged)) this.purge(now);
  }

  /** In order of arrival, since the order of the user's queue is not known. */
  contents(): number[] {
    return [...this.waiting.values()].map(({ customer }) => customer).filter((customer) => customer !== NOBODY);
  }

  /** Empties the user's queue, and adds again those who still wait. The turn of the others might never come. */
  private purge(now: number): void {
    const entries = [...this.waiting];
    while (this.waiting.size > 0) this.waiting.delete(this.choose(now));
    for (const [ticket, entry] of entries.filter(([, { customer }]) => customer !== NOBODY)) {
      this.waiting.set(ticket, entry);
      this.offer(ticket, entry);
    }
    this.reneged = 0;
  }

  private offer(ticket: number, { rank, now, work }: Entry): void {
    try {
      if (work === undefined) this.queue.add(ticket, rank, now);
      else this.queue.add(ticket, rank, now, work);
    } catch (error) {
      throw thrown("add()", error);
    }
  }

  private choose(now: number): number {
    let chosen: number;
    try {
      chosen = this.queue.take(now);
    } catch (error) {
      throw thrown("take()", error);
    }
    if (this.waiting.has(chosen)) return chosen;
    throw fault(this.describe(chosen, now), "Return each customer given to add() once.");
  }

  private describe(chosen: unknown, now: number): string {
    const start = `at time ${now}, with ${this.waiting.size} waiting, take() returned`;
    if (chosen === undefined || chosen === null) return `${start} nobody: the queue has lost a customer`;
    if (typeof chosen !== "number") return `${start} a value of type ${typeof chosen}, not a customer's number`;
    const known = Number.isInteger(chosen) && chosen >= 0 && chosen < this.added;
    return `${start} customer ${chosen}, who ${known ? "was taken before" : "was never added"}`;
  }
}

function fault(cause: string, remedy: string): ScenarioError {
  return new ScenarioError([{ key: "discipline", cause, remedy }]);
}

function thrown(where: string, error: unknown): ScenarioError {
  const message = error instanceof Error ? error.message : String(error);
  return fault(`${where} threw an error: ${message}`, "Correct the module that the discipline option names.");
}
