/** Overrides: values such as `rate=0.9` or `server.batch.max=8` that change a scenario before it is checked. */
import { Fault, mapAll, quote, ScenarioError } from "./error.js";
import { TOP_LEVEL_KEYS } from "./schema/scenario.js";
import { nearest, suggestion } from "./suggest.js";
import { parseValue } from "./text/parse.js";
import { isMapping, type KeyPath, type Mapping, plainCopy, safeKey, valueAt } from "./text/plain.js";

/** New values by parameter name or dotted key. Text is read as YAML, and null removes the key. */
export type Overrides = Readonly<Record<string, unknown>>;

/** Applies `overrides` to `scenario`, in place and in order. Returns the paths that were set. */
export function applyOverrides(scenario: Mapping, overrides: Overrides): KeyPath[] {
  const given = Object.entries(overrides).filter(([, value]) => value !== undefined);
  return mapAll(given, ([key, value]) =>
    overriding(key, () => {
      const path = placeOf(pathOf(key, scenario), scenario);
      assign(scenario, path, plainCopy(typeof value === "string" ? valueIn(value, key) : value));
      return path;
    }),
  );
}

/** Runs `work`, and reports any `Fault` that it throws as a mistake in the override of `key`. */
export function overriding<Value>(key: string, work: () => Value): Value {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof Fault)) throw error;
    throw new ScenarioError([{ key, cause: `cannot be overridden: ${error.message}`, remedy: error.remedy }]);
  }
}

export function valueIn(text: string, key: string): unknown {
  if (key === "title" || key === "description") return text;
  const remedy = "Give a value, or null to remove the key.";
  if (text.trim() === "") throw new Fault("no value is given", remedy);
  try {
    const value = parseValue(text);
    // YAML takes a spreadsheet's #N/A for a comment, and so for null.
    if (value !== null || /^(null|~)$/i.test(text.trim())) return value;
  } catch (error) {
    if (!(error instanceof ScenarioError)) throw error;
    throw new Fault(error.problems[0].cause, error.problems[0].remedy);
  }
  throw new Fault(`${quote(text)} is not a value`, remedy);
}

/** The path that `key` names: that of a parameter, or else its dotted parts. Throws a `Fault`. */
export function pathOf(key: string, scenario: Mapping): KeyPath {
  const parameters = isMapping(scenario.parameters) ? Object.keys(scenario.parameters) : [];
  if (parameters.includes(key) || valueAt(scenario, ["schedule", "values", key]) !== undefined)
    return ["parameters", key];
  // The name of a measure has dots of its own.
  if (key.startsWith("expect.")) return ["expect", safeKey(key.slice("expect.".length))];
  // So has a key that is swept or varied.
  const [, section, swept, end] = /^(sweep|find\.vary)\.(.+?)(?:\.(from|to|step|each))?$/.exec(key) ?? [];
  if (section) return [...section.split("."), safeKey(swept), ...(end ? [end] : [])];
  const path = key.replace(/\[(\d+)\]/g, ".$1").split(".");
  const stations = isMapping(scenario.stations) ? scenario.stations : {};
  if (path[0] === "stations" && path.length > 2 && !Object.hasOwn(stations, path[1])) {
    const meant = nearest(path[1], Object.keys(stations));
    if (meant)
      throw new Fault(`there is no station ${path[1]}`, `Did you mean ${meant}? To add a station, give it as a whole.`);
  }
  if (TOP_LEVEL_KEYS.includes(path[0])) return path.map(safeKey);
  if (Object.hasOwn(stations, path[0]))
    throw new Fault(
      `${path[0]} is a station`,
      `Write stations.${path.length > 1 ? key : `${key}.server.count, or another of its keys`}.`,
    );
  throw new Fault(
    "the scenario has no such parameter or key",
    suggestion(path[0], path.length > 1 ? TOP_LEVEL_KEYS : [...parameters, ...dottedKeys(scenario), ...TOP_LEVEL_KEYS]),
  );
}

/** A new value for a parameter goes into the schedule if that gives the name, or has a file that may give it. */
export function placeOf(path: KeyPath, scenario: Mapping): KeyPath {
  const scheduled = ["schedule", "values", path[1]];
  const isScheduled = valueAt(scenario, scheduled) !== undefined || Boolean(valueAt(scenario, ["schedule", "file"]));
  return path[0] === "parameters" && path.length === 2 && isScheduled ? scheduled : path;
}

export function dottedKeys(mapping: Mapping): string[] {
  return Object.entries(mapping).flatMap(([key, value]) => {
    if (key === "parameters") return [];
    return isMapping(value) ? dottedKeys(value).map((inner) => `${key}.${inner}`) : [key];
  });
}

/**
 * Sets the value at a path below `parent`, creating the mappings on the way. Null removes the key. Throws a `Fault`.
 */
export function assign(parent: unknown, [key, ...rest]: KeyPath, value: unknown): void {
  if (Array.isArray(parent)) {
    if (!/^\d+$/.test(key) || Number(key) >= parent.length) {
      throw new Fault(`the list has no item ${key}`, `Its items are numbered from 0 to ${parent.length - 1}.`);
    }
    if (rest.length > 0) assign(parent[Number(key)], rest, value);
    else parent.splice(Number(key), 1, ...(value === null ? [] : [value]));
    return;
  }
  if (!isMapping(parent)) {
    throw new Fault(`${key} would be a key inside a value that has no keys`, "Override that value as a whole.");
  }
  if (rest.length === 0) {
    if (value === null) delete parent[key];
    else parent[key] = value;
    return;
  }
  const exists = Object.hasOwn(parent, key) && parent[key] !== null;
  if (!exists && value === null) return;
  if (!exists) parent[key] = {};
  assign(parent[key], rest, value);
}
