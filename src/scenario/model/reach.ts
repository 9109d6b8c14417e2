/**
 * Which classes can reach which station of a network, and which can circulate for ever. Only the routes and steps
 * count: any station with `whenFull` may overflow, and a failure is no way out.
 *
 * The class in which a step ends decides what the later steps reach, so each part of the network is summarised for each
 * class that meets it, as in the tabulation of Reps, Horwitz and Sagiv (1995). The work is linear in the network's size.
 */
import { distribution } from "../../distributions/index.js";
import { memoised } from "../memoised.js";
import { classCount, hasCustomers, streamOf } from "./classes.js";
import type { ParallelStep, Route, Station, Step, Steps, ToStep } from "./model.js";
import { targetsOf } from "./network.js";
import type { NetworkSystem } from "./system.js";

/** What a station says about where its customers go. */
export type Links = Pick<Station, "whenFull" | "calls" | "becomes" | "next">;

export type Topology = Pick<NetworkSystem, "arrivals" | "classes" | "paths"> & { readonly stations: readonly Links[] };

export interface Reach {
  /** For each station, the classes in which customers can try to enter it, ascending. */
  readonly classesAt: readonly (readonly number[])[];
  /** For each station, those of its classes that no route leads out from. */
  readonly trappedAt: readonly (readonly number[])[];
  /** For each class of arrival, whether a customer, or a call or branch of it that nothing cancels, can be trapped. */
  readonly circulates: readonly boolean[];
  /** The classes in which customers can take a route or start a step, ascending. */
  classesTaking(part: Route | Step): readonly number[];
}

export const reachOf = memoised(analyse);

/** Whether a closed class, or any, circulates for ever, and so has only the measures of stations. */
export function isEndless(network: Topology, classIndex?: number): boolean {
  return reachOf(network).circulates.some(
    (does, index) => does && (classIndex ?? index) === index && streamOf(network, index)?.arrivals.process === "finite",
  );
}

/** The classes in which a customer can leave a station that it entered in this one. */
export function classesAfter({ becomes }: Links, classIndex: number): readonly number[] {
  if (!becomes) return [classIndex];
  const { classes, probabilities } = becomes[classIndex];
  return probabilities.reduce((sum, one) => sum + one, 0) < 1 - 1e-9 ? [...classes, classIndex] : classes;
}

function analyse(network: Topology): Reach {
  const table = new Table(network);
  const paths = network.paths.map((path, index) =>
    hasCustomers(network, index) ? table.steps(path, index) : undefined,
  );
  table.complete();
  const classesTaking = (part: object): number[] =>
    [...new Set(table.summariesOf(part).map(({ start }) => start))].sort((a, b) => a - b);
  const traps = network.stations.map((station) => table.summariesOf(station).filter(({ ends }) => ends.size === 0));
  const trapped = new Set(traps.flat());
  for (const { users } of trapped) for (const user of users) if (!user.cancels) trapped.add(user);
  return {
    classesAt: network.stations.map(classesTaking),
    trappedAt: traps.map((own) => own.map(({ start }) => start).sort((a, b) => a - b)),
    circulates: paths.map((path) => path !== undefined && trapped.has(path)),
    classesTaking,
  };
}

/** What can become of a customer who starts one part of the network in one class. */
interface Summary {
  readonly start: number;
  /** The classes in which it can finish that part. */
  readonly ends: Set<number>;
  readonly listeners: ((end: number) => void)[];
  /** The summaries of the parts that lead to this one. */
  readonly users: Summary[];
  /** Whether the part gets rid of what is trapped inside it. */
  cancels?: boolean;
}

/** Rounds of a step with `times` are told apart up to this number, or that of the classes. */
const MOST_ROUNDS = 16;

class Table {
  private readonly stations: readonly Links[];
  private readonly classes: number;
  private readonly summaries = new Map<object, Map<number, Summary>>();
  /** Work is put off, since a line of thousands of stations would exhaust the stack. */
  private readonly pending: (() => void)[] = [];

  constructor(network: Topology) {
    this.stations = network.stations;
    this.classes = classCount(network);
  }

  complete(): void {
    while (this.pending.length > 0) this.pending.pop()?.();
  }

  summariesOf(part: object): Summary[] {
    return [...(this.summaries.get(part)?.values() ?? [])];
  }

  /** The steps from `position` on. */
  steps(steps: Steps, start: number, position = 0): Summary {
    return this.summary(steps, start, position, (own) => {
      if (position === steps.length) return this.end(own, start);
      this.follow(own, this.step(steps[position], start), (end) =>
        this.follow(own, this.steps(steps, end, position + 1)),
      );
    });
  }

  private step(step: Step, start: number): Summary {
    if (step.type === "route")
      return this.summary(step, start, 0, (own) => this.follow(own, this.route(step.route, start)));
    return step.type === "to" ? this.rounds(step, start, 0) : this.parallel(step, start);
  }

  /** The rest of a step that has been taken `done` times. */
  private rounds(step: ToStep, start: number, done: number): Summary {
    return this.summary(step, start, done, (own) => {
      const times = distribution(step.times ?? { dist: "constant", value: 1 });
      const last = Math.min(this.classes, MOST_ROUNDS);
      own.cancels = step.cancel;
      if (done === last || times.mass(done) > 0 || (done === 0 && step.probability !== undefined)) this.end(own, start);
      if (done >= times.max || step.probability === 0) return;
      this.follow(own, this.steps(step.steps, start), (end) =>
        this.follow(own, this.rounds(step, end, Math.min(done + 1, last))),
      );
    });
  }

  private parallel(step: ParallelStep, start: number): Summary {
    return this.summary(step, start, 0, (own) => {
      const { branches, need, cancel } = step;
      // The branches to the replicas of one station are all alike, and there may be a million.
      const [first] = branches[0];
      const isAlike = first?.type === "route" && "replica" in first.route && first.route.replica !== undefined;
      const finished = new Set<Steps>();
      for (const branch of isAlike ? [branches[0]] : branches) {
        this.follow(own, this.steps(branch, start), () => {
          if (finished.add(branch).size < need && !isAlike) return;
          own.cancels = cancel && need < branches.length;
          this.end(own, start);
        });
      }
    });
  }

  private route(route: Route, start: number): Summary {
    return this.summary(route, start, 0, (own) => {
      if (route.type === "class") return this.follow(own, this.route(route.routes[start], start));
      if (route.type === "exit" || (route.type === "chance" && route.exit > 0)) this.end(own, start);
      for (const target of targetsOf(route)) this.follow(own, this.station(target, start));
    });
  }

  private station(index: number, start: number): Summary {
    const station = this.stations[index];
    return this.summary(station, start, 0, (own) => {
      if (station.whenFull?.type === "overflow") this.follow(own, this.station(station.whenFull.station, start));
      if (station.calls) this.follow(own, this.steps(station.calls, start), () => {});
      for (const after of classesAfter(station, start)) this.follow(own, this.route(station.next, after));
    });
  }

  private summary(part: object, start: number, position: number, explore: (own: Summary) => void): Summary {
    const ofPart = this.summaries.get(part) ?? new Map<number, Summary>();
    const key = position * this.classes + start;
    const found = ofPart.get(key);
    if (found) return found;
    const own: Summary = { start, ends: new Set(), listeners: [], users: [] };
    this.summaries.set(part, ofPart.set(key, own));
    this.pending.push(() => explore(own));
    return own;
  }

  /** Calls `listener` with each class in which `inner` can end. By default `outer` ends with it. */
  private follow(outer: Summary, inner: Summary, listener = (end: number) => this.end(outer, end)): void {
    inner.users.push(outer);
    inner.listeners.push(listener);
    for (const end of inner.ends) this.pending.push(() => listener(end));
  }

  private end(summary: Summary, end: number): void {
    if (summary.ends.has(end)) return;
    summary.ends.add(end);
    for (const listener of summary.listeners) this.pending.push(() => listener(end));
  }
}
