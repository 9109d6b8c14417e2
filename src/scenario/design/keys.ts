/** What the keys of a sweep, a variant or a search refer to. */
import { Fault } from "../error.js";
import type { Dimension } from "../expression/dimensions.js";
import { dottedKeys, pathOf } from "../overrides.js";
import { DESIGN_KEYS } from "../schema/design.js";
import { TOP_LEVEL_KEYS } from "../schema/scenario.js";
import { nearest } from "../suggest.js";
import { isMapping, type KeyPath, type Mapping } from "../text/plain.js";

/** The keys that no parameter or column can hide. `baseline` gives way, since released scenarios may use that name. */
const RESERVED = TOP_LEVEL_KEYS.filter((key) => key !== "baseline");

export interface Key {
  /** The name under which a point lists its value in `parameters`. */
  readonly name: string;
  readonly path: KeyPath;
}

/** A value for a key, and where the scenario gives it. */
export interface Change extends Key {
  readonly value: unknown;
  /** For a value of a range: an expression with the unit in which the range was written. */
  readonly written?: string;
  readonly dimensions?: readonly Dimension[];
  /** Whether a search chooses it for each interval. `value` is then a list, or one number for them all. */
  readonly each?: boolean;
  readonly origin: KeyPath;
}

/** Resolves a name as the user writes it to a parameter or a dotted path in the scenario. */
export class Keys {
  private readonly scenario: Mapping;
  private readonly known = new Map<string, Key>();
  private used?: ReadonlySet<string>;

  constructor(scenario: Mapping) {
    this.scenario = scenario;
  }

  /** A name that expressions use is a parameter even if `parameters` does not list it. Throws a `Fault`. */
  resolve(text: string): Key {
    const known = this.known.get(text);
    if (known) return known;
    const path = this.isUsed(text) ? ["parameters", text] : pathOf(text, this.scenario);
    if (DESIGN_KEYS.includes(path[0])) {
      throw new Fault(`${path[0]} cannot differ between points`, "Use a parameter in it, and vary that parameter.");
    }
    const key = { name: path[0] === "parameters" && path.length === 2 ? path[1] : text, path };
    this.known.set(text, key);
    return key;
  }

  /** The key that the heading of a column means, whatever its letter case. */
  spelling(heading: string): string | undefined {
    const { parameters } = this.scenario;
    const names = [...Object.keys(isMapping(parameters) ? parameters : {}), ...this.usedNames()];
    const known = heading.includes(".") ? dottedKeys(this.scenario) : [...names, ...RESERVED];
    if (known.includes(heading)) return heading;
    const match = known.find((name) => name.toLowerCase() === heading.toLowerCase());
    // A heading such as "Avg. wait" is no dotted key, but a misspelt one must reach the reader that refuses it.
    const [first, ...rest] = heading.split(".");
    const sections = [...RESERVED, ...Object.keys(this.scenario.stations ?? {})];
    const isDotted = rest.length > 0 && (sections.includes(first) || (!/\s/.test(heading) && nearest(first, sections)));
    return match ?? (isDotted ? heading : undefined);
  }

  isDeclared(name: string): boolean {
    return isMapping(this.scenario.parameters) && Object.hasOwn(this.scenario.parameters, name);
  }

  isParameter(name: string): boolean {
    return this.isUsed(name) || pathOf(name, this.scenario)[0] === "parameters";
  }

  isUsed(name: string): boolean {
    return !RESERVED.includes(name) && this.usedNames().has(name);
  }

  private usedNames(): ReadonlySet<string> {
    if (this.used) return this.used;
    const { title, description, baseline, plot, measures, distributions, ...rest } = this.scenario;
    // In a measure, only a threshold or an argument can hold a parameter.
    const thresholds = textsIn(measures).map((text) => text.replace(/^(P\(.*?[<>=]|[^(]*)/i, ""));
    this.used = new Set(namesWithin([rest, thresholds]));
    return this.used;
  }
}

/** The names in every text within `value`, which may be the names of parameters. */
export function namesWithin(value: unknown): string[] {
  return textsIn(value).flatMap((text) => text.match(NAME) ?? []);
}

const NAME = /(?<![\p{L}\d_.[])[\p{L}_][\p{L}\d_]*(?![\p{L}\d_.[(])/gu;
/** Keys whose values are words, not expressions. */
const WORDS =
  /(^|\.)(dist|process|discipline|mechanism|order|policy|model|unit|file|sheet|variant|variants|next|whenFull|balance)$/;

function textsIn(value: unknown): string[] {
  if (typeof value === "string") return [value];
  if (typeof value !== "object" || value === null) return [];
  return Object.entries(value).flatMap(([key, item]) =>
    WORDS.test(key) && typeof item === "string" ? [] : textsIn(item),
  );
}
