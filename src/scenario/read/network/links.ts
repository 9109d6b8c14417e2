/** Reads what a station says about where its customers go: `whenFull`, `calls`, `becomes` and `next`. */
import { gather, mapAll } from "../../error.js";
import type { ClassChange, Station } from "../../model/model.js";
import type { Links } from "../../model/outcomes.js";
import type { STATION } from "../../schema/network.js";
import { plainSpelling } from "../../suggest.js";
import { isMapping } from "../../text/plain.js";
import { readClassMap } from "../classes.js";
import type { Entry, Fields } from "../entry.js";
import { readCapacities } from "../event.js";
import { EXIT, type RouteReader, readChances } from "./routes.js";
import type { StepReader } from "./steps.js";

export type StationFields = Fields<typeof STATION>;

const UNCHANGED: ClassChange = { classes: [], probabilities: [] };

export function readLinks(fields: StationFields, routes: RouteReader, steps: StepReader): Links {
  const isEmpty = Array.isArray(fields.calls.value) && fields.calls.value.length === 0;
  return gather({
    whenFull: () => readWhenFull(fields.queue.orElse({}), routes),
    calls: () => (isEmpty ? undefined : fields.calls.optional((calls) => steps.steps(calls))),
    becomes: () => fields.becomes.optional((map) => readBecomes(map, routes.classes)),
    next: () => fields.next.optional((next) => routes.route(next)) ?? EXIT,
  });
}

function readWhenFull(queue: Entry, routes: RouteReader): Station["whenFull"] {
  const entry = queue.child("whenFull");
  if (!entry.present || plainSpelling(entry.text()) === "refuse") return undefined;
  const whenFull: Station["whenFull"] =
    plainSpelling(entry.text()) === "block"
      ? { type: "block" }
      : { type: "overflow", station: routes.station(entry, entry.text(), ["refuse", "block"]) };
  if (readCapacities(queue.child("capacity")) !== undefined) return whenFull;
  entry.markInert("without queue.capacity, the station is never full.");
  return undefined;
}

/** The classes that only `becomes` makes, in the order of their first mention, each with a key that makes it. */
export function madeClasses(stations: readonly StationFields[], arriving: readonly string[]): Map<string, Entry> {
  const mentioned: string[] = [];
  const made = new Map<string, Entry>();
  mapAll(stations, ({ becomes }) => {
    if (!becomes.present) return;
    if (!isMapping(becomes.value))
      becomes.fail("must say which class becomes which", "Write { draft: review }, or { draft: { review: 0.3 } }.");
    if (arriving.length === 0)
      becomes.fail("needs classes", "Name the class in which customers arrive, as in arrivals.classes: { draft: 1 }.");
    for (const from of becomes.keys()) {
      const change = becomes.child(from);
      const names = isMapping(change.value) ? change.keys() : [change.text()];
      mentioned.push(from, ...names);
      for (const name of names) made.set(name, made.get(name) ?? change);
    }
  });
  for (const name of arriving) made.delete(name);
  return new Map(mentioned.flatMap((name) => (made.has(name) ? [[name, made.get(name) as Entry]] : [])));
}

function readBecomes(entry: Entry, names: readonly string[]): ClassChange[] | undefined {
  const readChange = (change: Entry): ClassChange => {
    const { keys, probabilities } = isMapping(change.value)
      ? readChances(change)
      : { keys: [change.text()], probabilities: [1] };
    return { classes: keys.map((name) => names.indexOf(name)), probabilities };
  };
  const changes = readClassMap(entry, { names: () => names }, readChange, () => UNCHANGED);
  return changes.some(({ classes }) => classes.length > 0) ? changes : undefined;
}
