/** Reads `arrivals.classes`, and the keys that may be a map from class names to values. */
import { mapAll } from "../error.js";
import { LIMITS } from "../limits.js";
import { RESERVED_IN_MAPS } from "../model/classes.js";
import type { ByClass, Classes } from "../model/model.js";
import { PROBABILITY, summingToOne } from "../range.js";
import { DISTRIBUTIONS } from "../schema/distribution.js";
import { suggestion } from "../suggest.js";
import { isMapping } from "../text/plain.js";
import type { Entry } from "./entry.js";
import { checkLabels } from "./names.js";

const GIVE_SHARES = "Write, for example, { high: 0.2, low: 0.8 }";
const DISTRIBUTION_KEYS = new Set(Object.values(DISTRIBUTIONS).flatMap(({ shape }) => Object.keys(shape)));

/** `arrivals` has been read, or has failed, so its defaults are filled in. */
export function readClasses(arrivals: Entry): Classes | undefined {
  const entry = arrivals.child("classes");
  if (!entry.present) return undefined;
  const names = classNames(arrivals);
  if (Array.isArray(entry.value) || hasOwnArrivals(entry)) {
    const process = arrivals.child("process").value;
    if (process === "trace" && Array.isArray(entry.value)) return { names };
    if (process === "independent" || process === undefined) return { names };
    entry.fail("with this arrival process, each class needs a share", `${GIVE_SHARES}.`);
  }
  const shares = mapAll(names, (name) => entry.child(name).number(PROBABILITY));
  return { names, shares: entry.locateFaults(() => summingToOne(shares)) };
}

/** Highest priority first; empty if there are no classes. */
export function classNames(arrivals: Entry): string[] {
  const entry = arrivals.child("classes");
  if (!entry.present) return [];
  const names = Array.isArray(entry.value) ? entry.list((name) => name.text()) : entry.keys();
  if (names.length === 0) entry.fail("names no class", `${GIVE_SHARES}, or remove it.`);
  if (names.length > LIMITS.classes)
    entry.fail(`names ${names.length} classes, but there may be at most ${LIMITS.classes}`, "Merge some of them.");
  checkLabels(entry, names, arrivals.child("class").present);
  return names;
}

/** Whether the classes have arrivals of their own, in place of shares. */
export function hasOwnArrivals(classes: Entry): boolean {
  return isMapping(classes.value) && Object.values(classes.value).some(isMapping);
}

/** The classes that a map by class may name. */
export interface KnownClasses {
  /** Throws if they cannot be read, so it is called only for a key that needs them. */
  names(): readonly string[];
  /** At a station of a network, the classes that can get there. */
  readonly here?: readonly number[];
}

export function classesOf(arrivals: Entry): KnownClasses {
  return { names: () => classNames(arrivals) };
}

/** Whether `entry` is a map by class. A distribution that only lacks its `dist` is not, and gets its own message. */
export function isClassMap({ value }: Entry, classes: KnownClasses): boolean {
  if (!isMapping(value) || (Object.hasOwn(value, "dist") && !isMapping(value.dist))) return false;
  const names = classes.names();
  const keys = Object.keys(value);
  if (keys.some((key) => key === "default" || names.includes(key))) return true;
  if (keys.some((key) => DISTRIBUTION_KEYS.has(key.split(":")[0]))) return false;
  return keys.some((key) => names.length > 0 || isMapping(value[key]));
}

/** A key with one value or a map by class. `fallback` gives the value of a class that the map does not cover. */
export function readByClass<Value>(
  entry: Entry,
  classes: KnownClasses,
  read: (entry: Entry) => Value,
  fallback?: () => Value,
): Value | ByClass<Value> {
  if (!isClassMap(entry, classes)) {
    refuseClassInDistribution(entry, classes);
    return read(entry);
  }
  const byClass = readClassMap(entry, classes, read, fallback);
  // The `key` of a varying distribution is only its place in the scenario.
  const texts = [...new Set(byClass)].map((value) =>
    JSON.stringify(value, (key, part) => (key === "key" ? undefined : part)),
  );
  return new Set(texts).size === 1 ? byClass[0] : { dist: "by-class", byClass };
}

/** An override such as `server.time.sales.mean=3` puts a class among the keys of a distribution that all share. */
function refuseClassInDistribution(entry: Entry, classes: KnownClasses): void {
  if (!isMapping(entry.value)) return;
  const name = classes.names().find((own) => isMapping(entry.child(own).value) && !DISTRIBUTION_KEYS.has(own));
  if (name === undefined) return;
  const remedy = `Write a map by class: { ${name}: { dist: ... }, default: { dist: ... } }.`;
  entry.fail("is a class, but stands among the keys of one distribution for all classes", remedy, [name]);
}

/** The value for each class. Without `fallback`, the map must cover all that can get here. The others repeat a value. */
export function readClassMap<Value>(
  entry: Entry,
  classes: KnownClasses,
  read: (entry: Entry) => Value,
  fallback?: () => Value,
): Value[] {
  const keys = entry.keys();
  const names = classes.names();
  if (names.length === 0) {
    entry.fail("is a map by class, but there are no classes", "Give arrivals.classes, or one value for all customers.");
  }
  const reserved = names.find((name) => RESERVED_IN_MAPS.includes(name));
  if (reserved) entry.fail(`cannot be a map by class, since a class is named ${reserved}`, "Rename that class.");
  const known = new Set([...names, "default"]);
  const given = new Map(
    mapAll(keys, (key): [string, Value] => {
      if (!known.has(key)) entry.fail("is not a class", suggestion(key, [...known]), [key.slice(0, 60)]);
      return [key, read(entry.child(key))];
    }),
  );
  if (given.has("default") && given.size > names.length)
    entry.child("default").warn("has no effect: every class has a value of its own.");
  const valueFor = (name: string): Value => {
    const key = given.has(name) ? name : "default";
    if (given.has(key)) return given.get(key) as Value;
    const cause = `has no value for the class ${name}${classes.here ? ", which can get here" : ""}`;
    return fallback ? fallback() : entry.fail(cause, `Add ${name}, or default.`);
  };
  if (!classes.here) return mapAll(names, valueFor);
  const values = new Map(mapAll(classes.here, (index) => [index, valueFor(names[index])]));
  const [spare = fallback?.()] = values.size > 0 ? values.values() : given.values();
  return names.map((_, index) => (values.has(index) ? values.get(index) : spare) as Value);
}

/** The part of `entry` that holds the value for the class `name`, for messages. */
export function entryOfClass(entry: Entry, name = ""): Entry {
  const { value } = entry;
  if (!isMapping(value) || Object.hasOwn(value, "dist")) return entry;
  const key = [name, "default"].find((own) => Object.hasOwn(value, own));
  return key === undefined ? entry : entry.child(key);
}
