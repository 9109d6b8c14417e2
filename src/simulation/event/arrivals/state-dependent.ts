import { ScenarioError } from "../../../scenario/error.js";
import { denoise, evaluate, type Formula } from "../../../scenario/expression/formula.js";

/** A value that a formula gives for the number in the system. It is evaluated and checked once for each number. */
export class StateDependentValue {
  private readonly key: string;
  private readonly formula: Formula;
  private readonly most: number;
  private readonly known: number[] = [];

  constructor(key: string, formula: Formula, most = Number.MAX_VALUE) {
    this.key = key;
    this.formula = formula;
    this.most = most;
  }

  at(system: number): number {
    if (typeof this.formula === "number") return this.formula;
    this.known[system] ??= this.checked(system);
    return this.known[system];
  }

  private checked(system: number): number {
    const value = denoise(evaluate(this.formula, () => system));
    if (value >= 0 && value <= this.most) return value;
    const cause = `must ${this.most === 1 ? "lie from 0 to 1" : "be finite and at least 0"}, but is ${value} (at system = ${system})`;
    throw new ScenarioError([{ key: this.key, cause, remedy: "Bound it with min or max." }]);
  }
}
