/** Reads routes, and the choice among replicas or stations. */

import { addUp } from "../../add-up.js";
import { gather, mapAll, quote } from "../../error.js";
import { memoised } from "../../memoised.js";
import type { Balance, Route } from "../../model/model.js";
import type { Reach } from "../../model/reach.js";
import { COUNT, PROBABILITY } from "../../range.js";
import { AMONG, BALANCE_RULES, PARALLEL_STEP, TO_STEP } from "../../schema/network.js";
import { plainSpelling, suggestion } from "../../suggest.js";
import { isMapping } from "../../text/plain.js";
import { toDigits } from "../../to-digits.js";
import { readClassMap } from "../classes.js";
import type { Entry, Fields } from "../entry.js";
import { averageOf, readSeries } from "../schedule/changing.js";

export const EXIT: Route = { type: "exit" };
export const STEP_KEYS: readonly string[] = Object.keys({ ...TO_STEP.shape, ...PARALLEL_STEP.shape });

/** The names of load balancers, and what to write for them. */
const BALANCERS: readonly (readonly [RegExp, string])[] = [
  [/^(p2c|pod|.*(two|2|d)(random)?choices?|powerof.*)$/, "fewest, with sample: 2"],
  [/^(least|shortest|join|jsq|fewest.|min)/, "fewest, which chooses where the fewest customers are present"],
  [/^weighted/, "a route with probabilities in its place, such as { big: 0.75, small: 0.25 }"],
];

/** `candidates` is the number to choose from. A `sample` alone implies `fewest`. */
export function readBalance(fields: Record<"balance" | "sample", Entry>, candidates: number): Balance {
  const { rule = fields.sample.present ? "fewest" : "random", sample = candidates } = gather({
    rule: () => fields.balance.optional(readRule),
    sample: () => fields.sample.limit((size) => size.number(COUNT)),
  });
  if (candidates === 1) {
    for (const key of [fields.balance, fields.sample]) key.markInert("there is only one to choose from.");
    return { rule: "random" };
  }
  if (rule !== "fewest") {
    fields.sample.markInert(`the balance is ${rule}, not fewest.`);
    return { rule };
  }
  if (sample > candidates)
    fields.sample.fail(`is ${sample}, but there are only ${candidates} to choose from`, "Lower it, or leave it out.");
  return sample === 1 ? { rule: "random" } : sample < candidates ? { rule, sample } : { rule };
}

function readRule(entry: Entry): Balance["rule"] {
  const ours = BALANCERS.find(([words]) => words.test(plainSpelling(entry.text())))?.[1];
  if (ours) entry.fail(`${quote(entry.text())} is not one of ${BALANCE_RULES.join(", ")}`, `Write ${ours}.`);
  return entry.choice(BALANCE_RULES, { rr: "round-robin" });
}

/** The probabilities of the keys of a map, and what they leave of 1. */
export function readChances(entry: Entry): { keys: string[]; probabilities: number[]; rest: number } {
  const keys = entry.keys();
  const given = mapAll(keys, (key) => entry.child(key).as("ratio").number(PROBABILITY));
  const sum = addUp(given);
  if (sum > 1 + 1e-9)
    entry.fail(
      `the probabilities sum to ${toDigits(sum, 11)}, which is above 1`,
      "Lower them; fractions such as 1/3 are allowed.",
    );
  const isWhole = sum >= 1 - 1e-9;
  return {
    keys: keys.filter((_, index) => given[index] > 0),
    probabilities: given
      .filter((one) => one > 0)
      .map((one) => (isWhole && Math.abs(sum - 1) > 1e-15 ? one / sum : one)),
    rest: isWhole ? 0 : 1 - sum,
  };
}

export class RouteReader {
  readonly classes: readonly string[];
  /** The number of replicas of each station. */
  readonly replicas: readonly number[];
  private readonly stations: ReadonlyMap<string, number>;
  private readonly classKeys: ReadonlySet<string>;
  /** The maps by class, which can be completed only once it is known who takes them. */
  private readonly maps: { entry: Entry; route: Route; routes: Route[] }[] = [];

  constructor(stations: readonly string[], replicas: readonly number[], classes: readonly string[]) {
    this.stations = new Map(stations.map((name, index) => [name, index]));
    this.replicas = replicas;
    this.classes = classes;
    this.classKeys = new Set([...classes, "default"]);
  }

  /** The index of a station. `others` are the further words that could stand there. */
  station(entry: Entry, name = entry.text(), others: readonly string[] = []): number {
    return (
      this.stations.get(name) ??
      entry.fail(
        `${quote(name)} is ${this.classKeys.has(name) ? "a class, " : ""}not a station`,
        /,|->|→/.test(name)
          ? "Several stations in order are a list in path: [a, b]."
          : suggestion(name, [...others, ...this.stations.keys()]),
      )
    );
  }

  route(entry: Entry): Route {
    if (!isMapping(entry.value) || !entry.keys().some((key) => this.classKeys.has(key)))
      return this.routeOfClass(entry);
    const known = { names: () => this.classes };
    const routes = readClassMap(
      entry,
      known,
      (own) => this.routeOfClass(own),
      () => EXIT,
    );
    const route = { type: "class", routes } as const;
    this.maps.push({ entry, route, routes });
    return route;
  }

  /** Checks that each map by class covers the classes that take it, and sends the others nowhere. */
  completeMaps(reach: Reach): void {
    mapAll(this.maps, ({ entry, route, routes }) => {
      const taking = new Set(reach.classesTaking(route));
      for (const [index, name] of this.classes.entries()) {
        if (!taking.has(index)) routes[index] = EXIT;
        else if (!entry.child(name).present && !entry.child("default").present)
          entry.fail(
            `has no route for the class ${name}, which can get here`,
            `Add ${name}, or default. The route exit leads nowhere.`,
          );
      }
    });
  }

  private routeOfClass(entry: Entry): Route {
    if (Array.isArray(entry.value)) {
      entry.fail(
        "must be one route, but is a list",
        "For one of several stations, write { a: 0.5, b: 0.5 } or { among: [a, b] }. For all of them in order, give each its own next, or list them in arrivals.path.",
      );
    }
    if (!isMapping(entry.value))
      return entry.text() === "exit" ? EXIT : { type: "station", station: this.station(entry, entry.text(), ["exit"]) };
    return entry.child("among").present ? this.among(entry.fields(AMONG)) : this.chance(entry);
  }

  private chance(entry: Entry): Route {
    if (entry.keys().length === 0) entry.fail("names no station", "Write, for example, { db: 0.3 }, or exit.");
    const ofStep = entry.keys().find((key) => STEP_KEYS.includes(key));
    if (ofStep) {
      const remedy = "A route is a station or, for example, { db: 0.3 }. Steps belong in arrivals.path or in calls.";
      entry.fail(`${ofStep} is a key of a step, and only a route can stand here`, remedy);
    }
    mapAll(entry.keys(), (key) => {
      if (Object.hasOwn(AMONG.shape, key))
        entry.fail(`${key} needs among`, "Write { among: [a, b], balance: fewest }.");
      if (key !== "exit") this.station(entry, key, ["exit", "among", ...this.classes]);
    });
    const series = readSeries(entry, readChances);
    const rest = series.find((own) => own.rest > 0)?.rest;
    if (rest && entry.child("exit").present)
      entry.warn(
        `the probabilities sum to ${toDigits(1 - rest, 9)}, so exit gets the missing ${toDigits(rest, 9)} too.`,
      );
    const taken = new Set(series.flatMap(({ keys }) => keys));
    const names = entry.keys().filter((key) => key !== "exit" && taken.has(key));
    const stations = names.map((name) => this.station(entry, name));
    const chances = series.map(
      memoised(({ keys, probabilities, rest }) => {
        const given = new Map(keys.map((key, index) => [key, probabilities[index]]));
        return { probabilities: names.map((name) => given.get(name) ?? 0), exit: rest + (given.get("exit") ?? 0) };
      }),
    );
    const scheduled = { probabilities: chances.map((own) => own.probabilities), exit: chances.map((own) => own.exit) };
    const exit = averageOf(entry, scheduled.exit);
    if (stations.length === 0) return EXIT;
    if (stations.length === 1 && exit === 0) return { type: "station", station: stations[0] };
    const probabilities = names.map((_, index) =>
      averageOf(
        entry,
        scheduled.probabilities.map((own) => own[index]),
      ),
    );
    return { type: "chance", stations, probabilities, exit, ...(series.length > 1 && { scheduled }) };
  }

  private among(fields: Fields<typeof AMONG>): Route {
    if (!Array.isArray(fields.among.value))
      fields.among.fail(
        "must be a list of stations",
        "Write among: [a, b]. A station chooses among its replicas by its own balance.",
      );
    const seen = new Set<number>();
    const stations = fields.among.list((item) => {
      const station = this.station(item);
      if (seen.has(station))
        item.fail(`${item.text()} is listed twice`, "For unequal shares, write { a: 2/3, b: 1/3 }.");
      seen.add(station);
      return station;
    });
    const balance = readBalance(fields, stations.length);
    const replicated = stations.findIndex((station) => this.replicas[station] > 1);
    if (balance.rule === "fewest" && replicated >= 0) {
      const item = fields.among.child(String(replicated));
      item.fail(
        `${item.text()} has replicas, so fewest cannot compare it with other stations`,
        "List each replica as a station of its own, or choose another balance.",
      );
    }
    return stations.length === 1 ? { type: "station", station: stations[0] } : { type: "among", stations, balance };
  }
}
