import { ScenarioError } from "../../scenario/error.js";
import type { LineContext, LineFactory, WaitingLine } from "./waiting-line.js";

const SHAPE = "Export by default a function that returns { add(customer, rank, now), take(now) }.";

/**
 * Wraps a discipline written by the user, and checks that it returns every customer exactly once. It is given customers
 * numbered 0, 1, ... in order of arrival, so one that it returns twice cannot be mistaken for a new one.
 */
export class CustomQueue implements WaitingLine {
  private readonly queue: WaitingLine;
  private readonly waiting = new Map<number, number>();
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

  add(customer: number, classIndex: number, now: number): void {
    this.waiting.set(this.added, customer);
    try {
      this.queue.add(this.added++, classIndex, now);
    } catch (error) {
      throw thrown("add()", error);
    }
  }

  take(now: number): number {
    let chosen: number;
    try {
      chosen = this.queue.take(now);
    } catch (error) {
      throw thrown("take()", error);
    }
    const customer = this.waiting.get(chosen);
    if (customer === undefined) throw fault(this.describe(chosen, now), "Return each customer given to add() once.");
    this.waiting.delete(chosen);
    return customer;
  }

  /** In order of arrival, since the order of the user's queue is not known. */
  contents(): number[] {
    return [...this.waiting.values()];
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
