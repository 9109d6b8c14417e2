import { mapAll, ScenarioError } from "../error.js";
import { LIMITS } from "../limits.js";
import type { Entry } from "./entry.js";
import { checkName } from "./names.js";

/** Named expressions that may use each other in any order, but not in a circle: parameters, or derived measures. */
export class Definitions<Value> {
  readonly names: ReadonlySet<string>;
  /** Each comes after those that it uses. */
  readonly values = new Map<string, Value>();
  private readonly sections = new Map<string, Entry>();
  private readonly read: (entry: Entry) => Value;
  private readonly failures = new Map<string, ScenarioError>();
  private readonly pending: string[] = [];

  /** A name that is in several of `sections` has the value of the last. */
  constructor(sections: readonly Entry[], read: (entry: Entry) => Value) {
    for (const section of sections)
      for (const name of section.present ? section.keys() : []) this.sections.set(name, section);
    this.read = read;
    this.names = new Set(this.sections.keys());
  }

  /** All names with their values, in the order of the scenario. */
  all(): [string, Value][] {
    return mapAll([...this.names], (name) => [name, this.get(name)]);
  }

  get(name: string): Value {
    const known = this.values.get(name);
    if (known !== undefined) return known;
    const failure = this.failures.get(name);
    if (failure) throw failure;
    const entry = (this.sections.get(name) as Entry).child(name);
    checkName(entry, name);
    this.checkNotCircular(entry, name);
    this.pending.push(name);
    try {
      const value = this.read(entry);
      this.values.set(name, value);
      return value;
    } catch (error) {
      if (error instanceof ScenarioError) this.failures.set(name, error);
      // Long expressions that use each other can exhaust the stack within every other limit.
      if (error instanceof RangeError && this.pending.length === 1)
        entry.fail("is nested too deeply", "Define each name before its use.");
      throw error;
    } finally {
      this.pending.pop();
    }
  }

  private checkNotCircular(entry: Entry, name: string): void {
    const { pending } = this;
    if (pending.includes(name)) {
      const circle = [...pending.slice(pending.indexOf(name)), name].join(" -> ");
      entry.fail(`is defined by itself: ${circle}`, "Give one of these a value of its own.");
    }
    if (pending.length >= LIMITS.nesting) {
      entry.fail(`ends a chain of more than ${LIMITS.nesting} definitions`, "Define each name before its use.");
    }
  }
}
