/** Resolves the parsed name of a measure, such as `delay[high].p99`, to what it measures in a given system. */

import { distribution } from "../../distributions/index.js";
import { Fault, quote } from "../error.js";
import { checkDimensions, dimensionsOf, type Kind } from "../expression/dimensions.js";
import { foldToNumber, type Scope } from "../expression/fold.js";
import { denoise } from "../expression/formula.js";
import { parseInequality, type Reference, type Written } from "../expression/parser.js";
import type { SessionType } from "../model/model.js";
import { scheduleOf } from "../model/schedule.js";
import { isOneQueue } from "../model/station-systems.js";
import type { System } from "../model/system.js";
import { checkRange, NON_NEGATIVE } from "../range.js";
import { plainSpelling, suggestion } from "../suggest.js";
import { CATALOGUE, type CatalogueEntry, catalogueOf, unmetNeed } from "./catalogue.js";
import { indexedStatistic, orderOf, takesInteger } from "./indexed-statistics.js";
import { hasIntegerGaps, hasIntegerTimes } from "./integer-times.js";
import { PHASES, type Quantity, type Statistic, TRIGGERS, type WorkCondition } from "./measure.js";
import { checkPlace, stationIndices } from "./network.js";
import { checkTrigger } from "./trigger.js";
import { selectByWork } from "./work-selector.js";

export type NamedStatistic = Statistic & { readonly name: string };
type Selection = Pick<Quantity, "station" | "class" | "phase" | "trigger" | "sessionType" | "sessionLength"> & {
  readonly work?: WorkCondition;
};

const BY_SPELLING = new Map([...CATALOGUE.values()].map((entry) => [plainSpelling(entry.name), entry]));
const BY_WORK = /^work ?[<>=]/;
const STATISTIC_SYNONYMS = new Map([
  ["average", "mean"],
  ["avg", "mean"],
  ["var", "variance"],
  ["median", "p50"],
]);

/** The catalogue's entry for `name` in any spelling. `others` are further names to suggest. */
export function lookUp(
  name: string,
  system: System | undefined,
  others: readonly Iterable<string>[] = [],
): CatalogueEntry {
  const entry = BY_SPELLING.get(plainSpelling(name));
  if (!entry) {
    const known = system ? catalogueOf(system).map((each) => each.name) : [...CATALOGUE.keys()];
    throw new Fault(
      `${name} is not a measure`,
      suggestion(
        name,
        [known, ...others].flatMap((names) => [...names]),
      ),
    );
  }
  const need = system && unmetNeed(entry, system);
  if (need) throw new Fault(`${entry.name} has no meaning in this scenario`, `It needs ${need}.`);
  return entry;
}

export function isMeasureName(name: string): boolean {
  return BY_SPELLING.has(plainSpelling(name));
}

export function statisticOf(reference: Reference, entry: CatalogueEntry, system: System, scope: Scope): NamedStatistic {
  if (entry.type === "scalar") return scalarOf(reference, entry, system, scope);
  const quantity = quantityOf(reference, entry, system, scope);
  const { key } = quantity;
  const { event, argument } = reference;
  if (!event && takesInteger(reference)) return indexedStatistic(reference, quantity, system, scope);
  if (argument || Boolean(event) === Boolean(reference.statistic)) {
    throw new Fault(
      `${key} has a distribution, so one of its statistics must be named`,
      `Ask for ${key}.mean, ${key}.variance, ${key}.p99 or P(${key}>10).`,
    );
  }
  if (event) {
    const { relation, threshold } = event;
    const name = `P(${key}${relation}${threshold.text})`;
    return {
      name,
      type: "probability",
      quantity,
      relation,
      threshold: numberIn(threshold, kindOf(entry), name, scope),
    };
  }
  const typed = reference.statistic?.toLowerCase() ?? "";
  const statistic = STATISTIC_SYNONYMS.get(typed) ?? typed;
  const name = `${key}.${statistic}`;
  if (statistic === "mean" || statistic === "variance") return { name, type: statistic, quantity };
  if (statistic.startsWith("p0.9"))
    scope.warn(`${name}: the level is a percentage, so this lies near the least value. For 99%, write ${key}.p99.`);
  return { name, type: "quantile", quantity, level: levelOf(statistic, key) };
}

/** The threshold or argument of the measure `name`. */
function numberIn({ expression }: Written, kind: Kind, name: string, scope: Scope): number {
  const value = foldToNumber(expression, scope);
  const warning = checkDimensions(dimensionsOf(expression, scope), kind);
  if (warning) scope.warn(`${name}: ${warning}`);
  return value;
}

function kindOf({ unit }: CatalogueEntry): Kind {
  return unit === "time" || unit === "rate" || unit === "count" ? unit : "ratio";
}

/** The kind of number that a measure is, and so can be compared with. */
export function kindOfReference({ name, statistic = "", event, argument }: Reference): Kind {
  const entry = BY_SPELLING.get(plainSpelling(name));
  if (!entry || /^var/i.test(statistic) || (/^moment$/i.test(statistic) && argument?.text !== "1")) return "any";
  if (/^autocorrelation$/i.test(statistic)) return "ratio";
  return event ? "ratio" : kindOf(entry);
}

/** The power of time in a measure: 1 for a delay, 2 for its variance, -1 for a rate, and 0 for a plain number. */
export function powerOfReference(reference: Reference, scope: Scope): number {
  const kind = kindOfReference({ ...reference, statistic: undefined });
  const power = kind === "time" ? 1 : kind === "rate" ? -1 : 0;
  return power * orderOf(reference, scope);
}

function levelOf(statistic: string, key: string): number {
  if (!/^p\d/.test(statistic)) {
    const remedy = /^s(t?d|tdd?ev)$/.test(statistic)
      ? `Write derived: { deviation: sqrt(${key}.variance) }.`
      : suggestion(statistic, ["mean", "variance", "median", "p99", "moment", "autocorrelation"]);
    throw new Fault(`${statistic} is not a statistic of ${key}`, remedy);
  }
  const level = Number(`${statistic.slice(1)}e-2`);
  if (level > 0 && level < 1) return level;
  throw new Fault(`${statistic} is not a quantile`, "Give a percentage between 0 and 100, as in p50 or p99.9.");
}

export function quantityOf(reference: Reference, entry: CatalogueEntry, system: System, scope: Scope): Quantity {
  const { key, selection } = select(reference, entry, system, scope);
  const { work: condition, ...others } = selection;
  const quantity = { key, name: entry.name, ...others, integerValued: isIntegerValued(entry, system) };
  if (!condition) return quantity;
  const work = selectByWork(condition, quantity, system);
  // A size that no customer has need not be an integer, though all other times are.
  return { ...quantity, work, integerValued: quantity.integerValued && work.classes.length > 0 };
}

function isIntegerValued({ name, unit }: CatalogueEntry, system: System): boolean {
  if (unit === "count" || (system.kind !== "event" && system.kind !== "network")) return true;
  if (
    name === "interarrival" &&
    system.arrivals.process === "renewal" &&
    (system.kind === "event" || isOneQueue(system))
  )
    return hasIntegerGaps(system);
  // Work drains between events, and the slowdown is a ratio.
  return name !== "work" && name !== "slowdown" && hasIntegerTimes(system);
}

function scalarOf(reference: Reference, entry: CatalogueEntry, system: System, scope: Scope): NamedStatistic {
  const { key, selection } = select(reference, entry, system, scope);
  const { statistic, event, argument } = reference;
  const takesTime = entry.name === "answeredWithin";
  if (statistic || event || takesTime !== Boolean(argument)) {
    throw new Fault(
      takesTime ? `${key} takes a time, and has no statistics` : `${key} is a single number, and has no statistics`,
      `Write ${takesTime ? `${key}(20), with the time allowed` : `just ${key}`}.`,
    );
  }
  const name = argument ? `${key}(${argument.text})` : key;
  const time = argument && { within: denoise(checkRange(numberIn(argument, "time", name, scope), NON_NEGATIVE)) };
  const scalar = { key: name, name: entry.name, ...selection, ...time, fraction: isFraction(entry, system, selection) };
  return { name, type: "scalar", scalar };
}

/** Services outlast a fall of a scheduled count, so more servers can be occupied than there are. */
function isFraction({ name, unit }: CatalogueEntry, system: System, { station = 0 }: Selection): boolean {
  if (name !== "utilisation" && name !== "blocked") return unit === "fraction";
  const place = system.kind === "network" ? system.stations[station] : system.kind === "event" ? system : undefined;
  return !place?.server.scheduled?.count;
}

/** Reads the selectors, and spells them in one order: station, class, phase, trigger, session type, length, work. */
function select(
  reference: Reference,
  entry: CatalogueEntry,
  system: System,
  scope: Scope,
): { key: string; selection: Selection } {
  const selectors = reference.selectors.map((selector) => selector.replace(/^trigger ?= ?/, "trigger="));
  const stations = system.kind === "network" ? stationIndices(system) : new Map<string, number>();
  const places = selectors.filter((selector) => stations.has(selector));
  const offered = selectors.length > places.length ? offeredSelectors(entry, system) : new Map<string, Selection>();
  let selection: Selection = {};
  for (const selector of selectors) {
    const chosen =
      (stations.has(selector) ? { station: stations.get(selector) } : offered.get(selector)) ??
      lengthSelector(selector, entry) ??
      workSelector(selector, entry, scope) ??
      refuseSelector(selector, entry, [...stations.keys(), ...offered.keys()]);
    if (Object.keys(chosen).some((aspect) => aspect in selection)) {
      throw new Fault(
        `${entry.name}[${selectors.join(",")}] has two selectors of the same kind`,
        "Ask for each in a measure of its own.",
      );
    }
    selection = { ...selection, ...chosen };
  }
  if (selection.phase && scheduleOf(system))
    throw new Fault(
      `the phase ${selection.phase} has no meaning with a schedule, since it is part of the cycle of a constant system`,
      "Leave out the phase.",
    );
  checkTrigger(entry.name, system, selection);
  if (system.kind === "network") checkPlace(reference, entry, system, selection);
  if (selectors.length === 0) return { key: entry.name, selection };
  const labels = [...places, ...[...offered.keys()].filter((label) => selectors.includes(label))];
  if (selection.sessionLength !== undefined) {
    checkLengthOccurs(
      selection.sessionLength,
      sessionTypes(system).filter((_, index) => (selection.sessionType ?? index) === index),
    );
    labels.push(`length=${selection.sessionLength}`);
  }
  if (selection.work) labels.push(...selectors.filter((one) => BY_WORK.test(one)).map((one) => one.replace(/ /g, "")));
  return { key: `${entry.name}[${labels.join(",")}]`, selection };
}

function offeredSelectors({ selectors }: CatalogueEntry, system: System): Map<string, Selection> {
  const offered = new Map<string, Selection>();
  if (system.kind === "contention" || system.kind === "chain") return offered;
  if (selectors.includes("class"))
    system.classes?.names.forEach((name, index) => void offered.set(name, { class: index }));
  if (selectors.includes("phase") && !("observe" in system)) for (const phase of PHASES) offered.set(phase, { phase });
  if (selectors.includes("trigger")) for (const trigger of TRIGGERS) offered.set(`trigger=${trigger}`, { trigger });
  if (selectors.includes("session")) {
    for (const [sessionType, { name }] of sessionTypes(system).entries()) if (name) offered.set(name, { sessionType });
  }
  return offered;
}

function sessionTypes(system: System): readonly SessionType[] {
  return system.kind === "slotted" && system.arrivals.process === "sessions" ? system.arrivals.types : [];
}

function lengthSelector(selector: string, entry: CatalogueEntry): Selection | undefined {
  const match = entry.selectors.includes("session") ? /^length ?= ?(\d{1,15})$/.exec(selector) : null;
  return match ? { sessionLength: Number(match[1]) } : undefined;
}

function workSelector(selector: string, entry: CatalogueEntry, scope: Scope): Selection | undefined {
  if (!entry.selectors.includes("work") || !/\bwork\b/.test(selector)) return undefined;
  if (!BY_WORK.test(selector))
    throw new Fault(
      `${entry.name} has no selector ${quote(selector)}`,
      "Select by work as in work=2, work>2 or work<=2.",
    );
  const { relation, right } = parseInequality(selector);
  const size = numberIn(right, "time", `${entry.name}[${selector}]`, scope);
  return { work: { relation, size: checkRange(size, NON_NEGATIVE) } };
}

function checkLengthOccurs(length: number, types: readonly SessionType[]): void {
  if (types.some((type) => distribution(type.length).mass(length) > 0)) return;
  throw new Fault(`no session of the selected types can have length ${length}`, "Choose a length that can occur.");
}

function refuseSelector(selector: string, entry: CatalogueEntry, labels: readonly string[]): never {
  if (BY_WORK.test(selector))
    throw new Fault(`${entry.name} has no selector by work`, "Only wait, delay and slowdown take one.");
  const choices = entry.selectors.includes("session") ? [...labels, "length=5"] : labels;
  const remedy = choices.length > 0 ? suggestion(selector, choices) : `Write ${entry.name} without brackets.`;
  throw new Fault(`${entry.name} has no selector ${quote(selector)}`, remedy);
}
