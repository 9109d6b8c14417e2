/** Runs a network on the kernel and on the reference with the same draws, and says where they differ. */
import type { NetworkModel } from "../../../src/scenario/model/model.js";
import { END, isClose, ofTallies, WINDOW } from "../event/reference/difference.js";
import { selection, type Window } from "../event/reference/measures.js";
import { IllegalChoice, type Network } from "../event/reference/network.js";
import { ReferencePath } from "../event/reference/path.js";
import { compare } from "../event/reference/time.js";
import type { NetworkPath } from "./kernel.js";

const WHOLE = { from: -Infinity, to: Infinity };

export function differenceOf(model: NetworkModel, seed: number, kernel: NetworkPath): string | undefined {
  const path = new ReferencePath(model, seed, kernel.choices);
  const network = path.system as Network;
  const isTrace = model.arrivals.process === "trace";
  const window = isTrace ? WHOLE : WINDOW;
  const until = kernel.deadlock?.time ?? (isTrace ? Infinity : END);
  try {
    if (isTrace) replay(path, until);
    else for (const time of [WINDOW.from, WINDOW.to, END]) path.advance(Math.min(time, until + 1e-9));
  } catch (error) {
    if (!(error instanceof IllegalChoice)) throw error;
    return ofVisits(network, kernel, path.clock.now) ?? error.message;
  }
  const difference = ofVisits(network, kernel, kernel.deadlock?.time ?? Infinity);
  if (difference) return difference;
  if (kernel.deadlock) return ofDeadlock(path, kernel);
  if (isTrace && !network.isEmpty) return "the reference is stuck, but the kernel reports no deadlock";
  if (isTrace && kernel.idsInUse + kernel.unfinished > 0) return "the kernel is not empty after the trace";
  return ofTallies(path, kernel, window) ?? ofFlows(network, kernel, window);
}

/** Plays a trace until nobody is left, or nobody can move, although servers could go on failing for ever. */
function replay(path: ReferencePath, until: number): void {
  const network = path.system as Network;
  const hasEnded = (): boolean => path.customers.length === path.model.arrivals.times.length;
  while (!(hasEnded() && network.isEmpty))
    if (!(hasEnded() && network.isStalled ? network.serveLeftOver() : path.step(until + 1e-9))) return;
}

/** The earliest difference before `until`, since the later ones follow from it. */
function ofVisits({ stations, customers }: Network, kernel: NetworkPath, until: number): string | undefined {
  const visits = stations.flat().map((replica) =>
    replica.customers.map(({ number, classIndex, arrived, admitted, started, left, fate }) => {
      return { number, classIndex, arrived, admitted: admitted?.time, started, left, fate };
    }),
  );
  const expected = [...visits, customers.map(({ left, fate }) => ({ left, fate }))];
  const differences = [...kernel.visits, kernel.ends].flatMap((actual, place) =>
    Array.from({ length: Math.max(actual.length, expected[place].length) }, (_, index) => {
      const both = [actual[index] ?? {}, expected[place][index] ?? {}];
      const times = Object.keys({ ...both[0], ...both[1] })
        .filter((key) => both[0][key] !== both[1][key] && !isClose(both[0][key], both[1][key]))
        .map((key) => (key === "fate" ? "left" : key === "number" || key === "classIndex" ? "arrived" : key))
        .flatMap((key) => both.map((one) => one[key] ?? Infinity));
      const where = place < visits.length ? `visit ${index} to replica ${place}` : `customer ${index}`;
      return { time: Math.min(...times), where, both };
    }),
  );
  const [first] = differences.filter(({ time }) => compare(time, until) < 0).sort((a, b) => a.time - b.time);
  return first && `${first.where}: kernel and reference give ${JSON.stringify(first.both)}`;
}

/** Each station that is named must have a visit that the reference does not end, in a long time. */
function ofDeadlock(path: ReferencePath, { deadlock }: NetworkPath): string | undefined {
  const network = path.system as Network;
  const named = deadlock.message.match(/servers of (.*) block/)?.[1].split(", ") ?? [];
  const present = named.map((name) =>
    network.stations[path.model.stations.findIndex((station) => station.name === name)].flatMap((one) => one.present),
  );
  for (let events = 0; events < 300 && path.step(Number.MAX_VALUE); events++);
  return !network.isEmpty && present.every((visits) => visits.some(({ fate }) => !fate))
    ? undefined
    : `${deadlock.message}, but they are`;
}

function ofFlows(
  { attempts, customers, stations }: Network,
  { flows }: NetworkPath,
  window: Window,
): string | undefined {
  const { rate } = selection(customers, stations[0][0], window, {});
  const keyOf = ({ kind, from, to }): string => `${kind} from ${from} to ${to}`;
  for (const key of new Set([...flows, ...attempts].map(keyOf))) {
    const [[expected]] = rate(attempts.filter((one) => keyOf(one) === key).map(({ time }) => time));
    const actual = flows.find((flow) => keyOf(flow) === key)?.rate;
    if (Number.isFinite(expected) && !isClose(expected, actual))
      return `the flow of ${key}: kernel and reference give ${actual}, ${expected}`;
  }
  return undefined;
}
