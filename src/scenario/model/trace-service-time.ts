import { distribution } from "../../distributions/index.js";
import type { DistributionSpec } from "../../distributions/spec.js";
import { ScenarioError } from "../error.js";
import { compile, type Formula } from "../expression/formula.js";
import { AGGREGATE } from "../expression/references.js";
import { LIMITS } from "../limits.js";
import type { TraceArrivals, VaryingDistribution } from "./model.js";
import { atVariables, specAt } from "./varying.js";

/**
 * Evaluates a `server.time` that uses the columns of a trace. Call `add` with the row of the one customer, or of each
 * customer of a batch, and then `takeMean` or `takeLaw`. Replays, the load of a trace and fits all use it.
 */
export class TraceServiceTime {
  /** Whether the rows determine the time, so that nothing is drawn. */
  readonly isFixed: boolean;
  private readonly timing: VaryingDistribution;
  private readonly inSlots: boolean;
  /** These three have an entry for each variable. `n` and `customer` have no column. */
  private readonly values: Float64Array;
  private readonly columns: readonly (Float64Array | undefined)[];
  private readonly kinds: readonly string[];
  private readonly formula: (values: Float64Array) => number;
  private size = 0;

  constructor(timing: VaryingDistribution, { columns }: TraceArrivals, inSlots: boolean) {
    const { variables, template } = timing;
    const parts = variables.map((name) => AGGREGATE.exec(name)?.slice(1) ?? [name, name]);
    this.timing = timing;
    this.inSlots = inSlots;
    this.values = new Float64Array(variables.length);
    this.columns = parts.map(([, name]) => (Object.hasOwn(columns, name) ? columns[name] : undefined));
    this.kinds = parts.map(([kind]) => kind);
    this.isFixed = template.dist === "constant" && template.shift === undefined;
    this.formula = compile(this.isFixed ? (template.value as Formula) : NaN, variables);
  }

  add(row: number): void {
    const { values, columns, kinds } = this;
    const first = this.size++ === 0;
    for (let i = 0; i < values.length; i++) {
      const column = columns[i];
      if (!column) values[i] = kinds[i] === "n" ? this.size : row;
      else if (first) values[i] = column[row];
      else values[i] = kinds[i] === "max" ? Math.max(values[i], column[row]) : values[i] + column[row];
    }
  }

  /** The mean service time of the rows added since the last take. For an empty batch, every variable is 0. */
  takeMean(): number {
    const time = this.size > 0 ? this.formula(this.values) : NaN;
    const isPlain = this.inSlots ? time >= 1 && Number.isInteger(time) : time >= 0;
    // `takeLaw` is slower, but removes rounding noise and has the messages for a time that is out of range.
    if (!(isPlain && time <= LIMITS.magnitude)) return distribution(this.takeLaw()).mean;
    this.size = 0;
    return time;
  }

  /** The distribution of that service time. Throws a `ScenarioError` if it is not a valid one. */
  takeLaw(): DistributionSpec {
    const { timing, values, size } = this;
    const variables = Object.fromEntries(timing.variables.map((name, i) => [name, size > 0 ? values[i] : 0]));
    const spec = specAt(timing, variables);
    this.size = 0;
    if (!this.inSlots) return spec;
    const { integerValued, min } = distribution(spec);
    if (integerValued && min >= 1) return spec;
    const found = spec.dist === "constant" ? `is ${spec.value}` : "can take other values";
    const cause = `must be a whole number of slots, at least 1, but ${found}${atVariables(timing, variables)}`;
    throw new ScenarioError([{ key: timing.key, cause, remedy: "Write max(1, ceil(...)), or use model: event." }]);
  }
}
