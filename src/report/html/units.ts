/** The units of measures and parameters, for axes, and the plain names of quantities, for headings. */
import type { ParameterUnits, Result } from "../../result.js";
import { CATALOGUE } from "../../scenario/measures/catalogue.js";
import { unitLength } from "../schedule/span.js";
import { hasRealTime, rateUnit, timeUnit } from "../setting.js";

/** Keys of a scenario that hold a time or a rate. */
const TIME_KEY =
  /\.(timeout|t|clock|period|burst|workLimit|quantum|(time|interarrival|patience|setup|shutdown|after|repair|idle|backoff)((\.[^.]+)?\.(mean|shift|min|max))?)$/;
const RATE_KEY = /^arrivals\.(classes\.[^.]+\.)?(rate|count\.mean)$/;
const WRITTEN_TIME = /^[\d.e]+([num]?s|min|h|d|days?|weeks?)$/;
const WRITTEN_RATE = /^[\d.e]+\/([num]?s|min|h|d|days?|weeks?)$/;

/** What the commonest quantities are called in a heading. */
const HEADINGS: ReadonlyMap<string, string> = new Map([
  ["system", "Customers in the system"],
  ["queue", "Customers in the queue"],
  ["serving", "Customers in service"],
  ["wait", "Waiting time"],
  ["delay", "Time in the system"],
]);

/** `delay` for `delay[high].p99`. */
export function bareName(name: string): string {
  return /^\w*/.exec(name)?.[0] ?? "";
}

/** The factor that turns a value of one point of a sweep into the unit of time that the points share in a plot. */
export type Scale = (point: Pick<Result, "scenario">) => number;

export class Units {
  constructor(
    private readonly scenario: Result["scenario"],
    private readonly written: ParameterUnits = {},
    readonly time = timeUnit(scenario),
  ) {}

  /** The unit of a quantity or a measure. Empty where there is none, or none is known. */
  of(name: string): string {
    if (name.startsWith("P(")) return "probability";
    if (Object.hasOwn(Object(this.scenario.derived), name) || name.includes(".autocorrelation(")) return "";
    const unit = this.plain(bareName(name));
    const order = orderOf(name);
    if (unit === "" || order === "1") return unit;
    return `${unit}, ${order === "2" ? "squared" : order === "3" ? "cubed" : `to the power ${order}`}`;
  }

  /** For a quantity or a measure. */
  scaleOf(name: string): Scale {
    const kind = ["", "probability"].includes(this.of(name)) ? undefined : CATALOGUE.get(bareName(name))?.unit;
    return this.scale(Number(orderOf(name)) * (kind === "time" ? 1 : kind === "rate" ? -1 : 0));
  }

  /**
   * The unit in which a dotted key or a parameter was written, and the factor that turns its values into that unit.
   * Where the result records none, the value is in the scenario's `unit`, and its text or the keys that it fills
   * tell a time from a rate.
   */
  ofSetting(key: string): { unit: string; factor?: number; scale: Scale } {
    if (Object.hasOwn(this.written, key)) {
      const { unit, size } = this.written[key];
      return {
        unit: unit.replace(/^\//, "per "),
        factor: 1 / size,
        scale: this.scale(unit === "%" ? 0 : unit.startsWith("/") ? -1 : 1),
      };
    }
    const value: unknown = Object(this.scenario.parameters)[key];
    const text = typeof value === "string" ? value : "";
    const paths = [key, ...pathsTo(key, this.scenario)];
    if (WRITTEN_RATE.test(text) || paths.some((path) => RATE_KEY.test(path)))
      return { unit: this.rate, scale: this.scale(-1) };
    const isTime = WRITTEN_TIME.test(text) || paths.some((path) => TIME_KEY.test(path));
    return { unit: isTime ? this.time : "", scale: this.scale(isTime ? 1 : 0) };
  }

  /** The heading over a quantity's distribution: `Waiting time: wait[high]`. */
  heading(name: string): string {
    const heading = HEADINGS.get(bareName(name));
    if (heading === undefined) return `Distribution of ${name}`;
    return name === bareName(name) ? heading : `${heading}: ${name}`;
  }

  meaning(name: string): string | undefined {
    return CATALOGUE.get(bareName(name))?.meaning;
  }

  /** Whether a quantity is known to be integer-valued. */
  isIntegerValued(name: string): boolean {
    return !hasRealTime(this.scenario) || CATALOGUE.get(bareName(name))?.unit === "count";
  }

  private scale(power: number): Scale {
    const common = unitLength({ scenario: this.scenario });
    return (point) => (unitLength(point) / common) ** power || 1;
  }

  private get rate(): string {
    return rateUnit(this.time);
  }

  private plain(name: string): string {
    const kind = CATALOGUE.get(name)?.unit;
    if (kind === "time") return this.time;
    if (kind === "rate") return this.rate;
    if (kind === "fraction") return kind;
    if (kind !== "count" || name === "state") return "";
    if (name === "activeSessions") return "sessions";
    return this.scenario.model === "contention" ? "requests" : "customers";
  }
}

function orderOf(name: string): string {
  return name.endsWith(".variance") ? "2" : (/\.moment\((.*)\)$/.exec(name)?.[1] ?? "1");
}

export function withUnit(name: string, unit: string): string {
  return unit === "" ? name : `${name} (${unit})`;
}

/** The dotted keys whose whole value is `parameter`. */
function pathsTo(parameter: string, section: object): string[] {
  return Object.entries(section).flatMap(([key, value]) => {
    if (value === parameter) return [key];
    const isSection = typeof value === "object" && value !== null && !Array.isArray(value);
    return isSection ? pathsTo(parameter, value).map((path) => `${key}.${path}`) : [];
  });
}
