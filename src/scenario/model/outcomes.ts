/**
 * What can become of a customer in each part of a network: a station with all that follows it, a route, or steps.
 *
 * The class in which a step ends decides what the later steps reach, so each part is summarised once for each class that
 * meets it, as in the tabulation of Reps, Horwitz and Sagiv (1995). The work is linear in the size of the network.
 */
import { distribution } from "../../distributions/index.js";
import { classCount } from "./classes.js";
import type { Classes, ParallelStep, Route, Station, Step, Steps, ToStep } from "./model.js";
import { classesAfter, targetsOf } from "./network.js";

/** What a station says about where its customers go. */
export type Links = Pick<Station, "whenFull" | "calls" | "becomes" | "next">;

/** Stands among the `ends` of a part that can fail. */
export const FAILED = -1;

/** What can become of a customer who starts one part in the class `start`. */
export interface Summary {
  readonly start: number;
  /** The classes in which it can finish that part. */
  readonly ends: Set<number>;
  readonly listeners: ((end: number) => void)[];
  /** The summaries of the parts that lead to this one. */
  readonly users: Summary[];
  /** Whether the part cancels what does not end inside it. */
  cancels?: boolean;
}

/** Rounds of a step with `times` are told apart up to this number, or that of the classes. */
const MOST_ROUNDS = 16;

/** Ask for summaries, and then call `complete`. Nobody fails here, and calls always return; a subclass may differ. */
export class Outcomes<Place extends Links = Links> {
  protected readonly stations: readonly Place[];
  /** Whether the chance of skipping a step, or of leaving by what a route's probabilities leave, counts. */
  protected countsSkips = true;
  private readonly classes: number;
  private readonly summaries = new Map<object, Map<number, Summary>>();
  /** Work is put off, since a line of thousands of stations would exhaust the stack. */
  private readonly pending: (() => void)[] = [];

  constructor(network: { readonly stations: readonly Place[]; readonly classes?: Classes }) {
    this.stations = network.stations;
    this.classes = classCount(network);
  }

  complete(): void {
    while (this.pending.length > 0) this.pending.pop()?.();
  }

  summariesOf(part: Place | Route | Step): Summary[] {
    return [...(this.summaries.get(part)?.values() ?? [])];
  }

  /** The steps from `position` on. */
  steps(steps: Steps, start: number, position = 0): Summary {
    return this.summary(steps, start, position, (own) => {
      if (position === steps.length) return this.end(own, start);
      this.follow(own, this.step(steps[position], start), (end) =>
        end === FAILED ? this.end(own, end) : this.follow(own, this.steps(steps, end, position + 1)),
      );
    });
  }

  station(index: number, start: number): Summary {
    const station = this.stations[index];
    return this.summary(station, start, 0, (own) => {
      if (station.whenFull?.type === "overflow") this.follow(own, this.station(station.whenFull.station, start));
      this.visit(own, index);
    });
  }

  protected visit(own: Summary, index: number): void {
    const { calls } = this.stations[index];
    if (calls) this.follow(own, this.steps(calls, own.start), () => {});
    this.leave(own, index);
  }

  protected leave(own: Summary, index: number): void {
    const station = this.stations[index];
    for (const after of classesAfter(station, own.start)) this.follow(own, this.route(station.next, after));
  }

  /** Whether the failure of an attempt counts as one of its step. */
  protected passesFailure(_step: ToStep): boolean {
    return true;
  }

  /** Calls `listener` with each way in which `inner` can end. By default `outer` ends with it. */
  protected follow(outer: Summary, inner: Summary, listener = (end: number) => this.end(outer, end)): void {
    inner.users.push(outer);
    this.listen(inner, listener);
  }

  protected end(summary: Summary, end: number): void {
    if (summary.ends.has(end)) return;
    summary.ends.add(end);
    for (const listener of summary.listeners) this.pending.push(() => listener(end));
  }

  private listen(summary: Summary, listener: (end: number) => void): void {
    summary.listeners.push(listener);
    for (const end of summary.ends) this.pending.push(() => listener(end));
  }

  private step(step: Step, start: number): Summary {
    if (step.type === "route")
      return this.summary(step, start, 0, (own) => this.follow(own, this.route(step.route, start)));
    return step.type === "to" ? this.rounds(step, start, 0) : this.parallel(step, start);
  }

  /** The rest of a step that has been taken `done` times. The last round that is told apart stands for all later ones. */
  private rounds(step: ToStep, start: number, done: number): Summary {
    return this.summary(step, start, done, (own) => {
      const times = distribution(step.times ?? { dist: "constant", value: 1 });
      const last = Math.min(this.classes, MOST_ROUNDS);
      const isOver = done >= times.max || step.probability === 0;
      const maySkip = this.countsSkips && (step.probability !== undefined || times.mass(0) > 0);
      own.cancels = step.cancel;
      if (isOver || done === last || (done === 0 ? maySkip : times.mass(done) > 0)) this.end(own, start);
      if (isOver) return;
      this.follow(own, this.steps(step.steps, start), (end) => {
        if (end === FAILED) return this.passesFailure(step) ? this.end(own, end) : undefined;
        // The rounds come to an end, so the last is not among its own users.
        if (done === last) this.listen(this.rounds(step, end, last), (final) => this.end(own, final));
        else this.follow(own, this.rounds(step, end, done + 1));
      });
    });
  }

  private parallel(step: ParallelStep, start: number): Summary {
    return this.summary(step, start, 0, (own) => {
      const { branches, need, cancel } = step;
      // The branches to the replicas of one station are all alike, and there may be a million.
      const [first] = branches[0];
      const areAlike = first?.type === "route" && first.route.type === "station" && first.route.replica !== undefined;
      const [succeeding, failing] = [new Set<Steps>(), new Set<Steps>()];
      for (const branch of areAlike ? [branches[0]] : branches) {
        this.follow(own, this.steps(branch, start), (end) => {
          if (end === FAILED) {
            if (areAlike || failing.add(branch).size > branches.length - need) this.end(own, end);
          } else if (areAlike || succeeding.add(branch).size >= need) {
            own.cancels = cancel && need < branches.length;
            this.end(own, start);
          }
        });
      }
    });
  }

  private route(route: Route, start: number): Summary {
    return this.summary(route, start, 0, (own) => {
      if (route.type === "class") return this.follow(own, this.route(route.routes[start], start));
      if (route.type === "exit" || (route.type === "chance" && route.exit > 0 && this.countsSkips))
        this.end(own, start);
      for (const target of targetsOf(route)) this.follow(own, this.station(target, start));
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
}
