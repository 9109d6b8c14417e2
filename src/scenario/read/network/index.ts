/**
 * Reads `model: network`. The routes come before the queues and servers, since they decide which classes a station's
 * maps must cover.
 */

import { addUp } from "../../add-up.js";
import { gather, mapAll } from "../../error.js";
import { LIMITS } from "../../limits.js";
import type { Classes, EventArrivals, Station, Steps } from "../../model/model.js";
import { reachOf } from "../../model/reach.js";
import type { NetworkSystem } from "../../model/system.js";
import { integersFrom } from "../../range.js";
import { AMONG, NETWORK_ARRIVALS, NETWORK_CLASS_ARRIVALS, STATION, STATION_QUEUE } from "../../schema/network.js";
import type { SCENARIOS } from "../../schema/scenario.js";
import { EVENT_SERVER } from "../../schema/station.js";
import { classNames, hasOwnArrivals, readClasses } from "../classes.js";
import type { Entry, Fields } from "../entry.js";
import { readQueue, readServer } from "../event.js";
import { readEventArrivals, readGroup } from "../event-arrivals.js";
import { checkLabels } from "../names.js";
import { arrivalsAndColumns } from "../trace-columns.js";
import { checkNetwork } from "./checks.js";
import { madeClasses, readLinks, type StationFields } from "./links.js";
import { RouteReader, readBalance, STEP_KEYS } from "./routes.js";
import { StepReader } from "./steps.js";

const FORMS = { all: NETWORK_ARRIVALS, ofClass: NETWORK_CLASS_ARRIVALS };
const KEYWORDS: ReadonlySet<string> = new Set([...STEP_KEYS, ...Object.keys(AMONG.shape), "exit", "default"]);

export function readNetwork(sections: Fields<typeof SCENARIOS.network>, customDiscipline: boolean): NetworkSystem {
  const names = stationNames(sections.stations);
  const fields = mapAll(names, (name) =>
    sections.stations.child(name).fields(STATION, { server: EVENT_SERVER, queue: STATION_QUEUE }),
  );
  const servers = fields.map(({ server }) => server);
  const source = arrivalsAndColumns(
    sections.arrivals,
    servers,
    (entry, times) => readEventArrivals(entry, times, FORMS),
    fields.map(({ queue }) => queue),
  );
  const { replicas, classes, ...entering } = gather({
    arrivals: source.arrivals,
    group: () => readGroup(sections.arrivals),
    classes: () => readAllClasses(sections.arrivals, fields, names),
    replicas: () => readReplicas(sections.stations, fields),
  });
  const labels = classes?.names ?? [];
  const routes = new RouteReader(
    names,
    replicas.map((own) => own?.count ?? 1),
    labels,
  );
  const steps = new StepReader(routes);
  const topology = {
    ...entering,
    arrivals: withStreamForEach(entering.arrivals, labels.length),
    ...(classes && { classes }),
    ...gather({
      paths: () => readPaths(sections.arrivals, labels.length, names[0], steps),
      stations: () => mapAll(fields, (own) => readLinks(own, routes, steps)),
    }),
  };
  const reach = reachOf(topology);
  const readStation = ({ queue, server }: StationFields, index: number): Station => {
    const known = { names: () => labels, here: reach.classesAt[index] };
    const parts = gather({
      replicas: () => replicas[index],
      queue: () => readQueue(queue.fields(STATION_QUEUE), known, customDiscipline, source.trace),
      server: () => readServer(server, known, source.columns(server)),
    });
    return { name: names[index], ...parts, ...topology.stations[index] };
  };
  const { stations } = gather({ maps: () => routes.completeMaps(reach), stations: () => mapAll(fields, readStation) });
  const network = { kind: "network", ...topology, stations } as const;
  checkNetwork(sections, fields, network);
  return network;
}

function stationNames(entry: Entry): string[] {
  const example = "Give each a name and a server, as in stations: { app: { server: { time: 1 } } }.";
  if (Array.isArray(entry.value)) entry.fail("must be a mapping from names to stations, but is a list", example);
  const names = entry.keys();
  if (names.length === 0) entry.fail("names no station", example);
  if (names.length > LIMITS.stations)
    entry.fail(
      `names ${names.length} stations, but there may be at most ${LIMITS.stations}`,
      "Give identical stations as replicas of one.",
    );
  checkLabels(entry, names);
  mapAll(names, (name) => {
    if (name.includes(".")) entry.fail("the name of a station cannot have a dot", "Use - or _ instead.", [name]);
    if (KEYWORDS.has(name) || name === "block" || name === "refuse") refuseKeyword(entry.child(name), name);
  });
  return names;
}

function refuseKeyword(entry: Entry, name: string): never {
  return entry.fail(`the name ${name} is taken: routes and steps use that word`, "Choose another name.");
}

/** The classes of `arrivals`, and after them those that only `becomes` makes. */
function readAllClasses(
  arrivals: Entry,
  fields: readonly StationFields[],
  stations: readonly string[],
): Classes | undefined {
  const arriving = readClasses(arrivals);
  const made = madeClasses(fields, arriving?.names ?? []);
  if (!arriving) return undefined;
  const names = [...arriving.names, ...made.keys()];
  const taken = new Set(stations);
  mapAll(names, (name, index) => {
    const entry = made.get(name) ?? arrivals.child("classes");
    if (made.has(name)) checkLabels(entry, [name]);
    if (index >= LIMITS.classes) entry.fail(`there may be at most ${LIMITS.classes} classes`, "Merge some of them.");
    if (KEYWORDS.has(name)) refuseKeyword(entry, name);
    if (taken.has(name)) entry.fail(`${name} is the name of both a class and a station`, "Rename one of the two.");
  });
  return arriving.shares ? { names, shares: names.map((_, index) => arriving.shares?.[index] ?? 0) } : { names };
}

function withStreamForEach(arrivals: EventArrivals, classes: number): EventArrivals {
  if (arrivals.process !== "per-class") return arrivals;
  const none = { arrivals: { process: "poisson", rate: 0 } } as const;
  return { ...arrivals, streams: Array.from({ length: classes }, (_, index) => arrivals.streams[index] ?? none) };
}

function readReplicas(section: Entry, stations: readonly StationFields[]): Station["replicas"][] {
  const replicas = mapAll(stations, (fields) => {
    const count = fields.replicas.optional((entry) => entry.number(integersFrom(1, LIMITS.replicas))) ?? 1;
    const balance = readBalance(fields, count);
    return count > 1 ? { count, balance } : undefined;
  });
  const total = addUp(replicas.map((own) => own?.count ?? 1));
  if (total > LIMITS.replicas)
    section.fail(`have ${total} replicas in all, but there may be at most ${LIMITS.replicas}`, "Use fewer replicas.");
  return replicas;
}

/** A class without a path of its own takes that of `arrivals`. One that never arrives repeats the first. */
function readPaths(arrivals: Entry, classes: number, first: string, steps: StepReader): Steps[] {
  const shared = arrivals.child("path");
  const section = arrivals.child("classes");
  const entries = hasOwnArrivals(section) ? classNames(arrivals).map((name) => section.child(name).child("path")) : [];
  if (entries.length === 0 || entries.some(({ present }) => !present)) shared.orElse(first);
  else shared.markInert("every class has a path of its own.");
  const { usual = [], own } = gather({
    usual: () => shared.optional(() => steps.steps(shared)),
    own: () => mapAll(entries, (entry) => entry.optional(() => steps.steps(entry))),
  });
  return Array.from({ length: Math.max(classes, 1) }, (_, index) => own[index < own.length ? index : 0] ?? usual);
}
