/**
 * How far a disturbance spreads through a network. Traffic is *regular* while it has met only Poisson or closed sources,
 * choices by chance, and stations that keep it so. What leaves such a part of an open network is Poisson again (Burke
 * 1956; Kelly 1979, chapter 3).
 */

import { distribution } from "../../distributions/index.js";
import { hasCustomers } from "../../scenario/model/classes.js";
import type { ParallelStep, Step, Steps } from "../../scenario/model/model.js";
import { balancedTargets, targetsOf } from "../../scenario/model/network.js";
import { movesOf, reversed } from "../../scenario/model/network-graph.js";
import { reachOf } from "../../scenario/model/reach.js";
import type { NetworkSystem } from "../../scenario/model/system.js";

export interface Regular {
  source(classIndex: number): "open" | "closed" | undefined;
  /** Whether what leaves the station is as regular as what enters. */
  station(index: number): boolean;
  /** A station that is judged by its traffic before that is spread over the replicas. */
  readonly asWhole?: number;
}

export class Disturbance {
  /** The stations that irregular traffic enters. */
  readonly entered = new Set<number>();
  /** Those that it leaves. */
  readonly left = new Set<number>();
  /** The classes of arrival whose customers meet it, or may fail. */
  readonly classes = new Set<number>();
  /** The stations that each get a copy of one regular stream, so that their replicas are not independent. */
  readonly forked = new Set<number>();
  private readonly leadsToLeft = new Set<number>();
  private readonly successors: number[][];
  private readonly predecessors: number[][];

  constructor(model: NetworkSystem, regular: Regular) {
    const { paths, stations } = model;
    const { classesAt } = reachOf(model);
    this.successors = stations.map(movesOf);
    this.predecessors = reversed(this.successors);

    for (const [index, { calls, next, replicas }] of stations.entries()) {
      if (classesAt[index].length === 0) continue;
      if (replicas && replicas.balance.rule !== "random") {
        if (index === regular.asWhole) this.leave(index);
        else this.enter([index]);
      }
      if (!regular.station(index)) this.leave(index);
      if (calls) this.walk(calls, true);
      this.enter(balancedTargets(next));
    }
    const keepsClasses = stations.every(({ becomes }) => !becomes);
    for (let known = -1; known < this.left.size + this.classes.size; ) {
      known = this.left.size + this.classes.size;
      for (const [index, path] of paths.entries()) {
        if (!hasCustomers(model, index)) continue;
        const source = regular.source(index);
        const returns = source === "closed" && this.meetsChain(model, index);
        if (this.walk(path, !source || returns, keepsClasses ? index : undefined)) this.classes.add(index);
      }
    }
  }

  /** Classes that are drawn by shares come from the same sources, so one that is disturbed disturbs them all. */
  private meetsChain({ arrivals }: NetworkSystem, classIndex: number): boolean {
    return arrivals.process === "per-class" ? this.classes.has(classIndex) : this.classes.size > 0;
  }

  private enter(targets: readonly number[]): void {
    for (const target of targets) {
      this.entered.add(target);
      this.leave(target);
    }
  }

  private leave(first: number): void {
    for (const station of spread(first, this.successors, this.left)) {
      for (const target of this.successors[station]) this.entered.add(target);
      spread(station, this.predecessors, this.leadsToLeft);
    }
  }

  /** Returns whether the traffic after the steps is irregular. */
  private walk(steps: Steps, isIrregular: boolean, classIndex?: number): boolean {
    return steps.reduce((before, step) => this.take(step, before, classIndex), isIrregular);
  }

  private take(step: Step, isIrregular: boolean, classIndex?: number): boolean {
    if (step.type === "route") {
      const targets = targetsOf(step.route, classIndex);
      this.enter(isIrregular ? targets : balancedTargets(step.route));
      return isIrregular || targets.some((target) => this.leadsToLeft.has(target));
    }
    if (step.type === "parallel") {
      const copied = isIrregular ? undefined : copiedTo(step);
      for (const station of copied ?? []) {
        this.forked.add(station);
        this.leave(station);
      }
      if (!copied) for (const branch of step.branches) this.walk(branch, true, classIndex);
      return true;
    }
    const { steps, times, timeout, retries, cancel } = step;
    const before = isIrregular || Boolean(cancel || (timeout && retries));
    // A timeout also ends the rounds that are still to come.
    const after = this.walk(steps, before, classIndex) || timeout !== undefined;
    if (after && !before && (retries || (times && distribution(times).max > 1))) this.walk(steps, true, classIndex);
    return after;
  }
}

/** Marks what `first` leads to, and returns what was not marked before. */
function spread(first: number, links: readonly (readonly number[])[], marked: Set<number>): Set<number> {
  const found = new Set(marked.has(first) ? [] : [first]);
  for (const station of found) {
    marked.add(station);
    for (const next of links[station]) if (!marked.has(next)) found.add(next);
  }
  return found;
}

/** The stations of a step that sends one copy of a customer to each of several queues, and cancels none. */
function copiedTo({ branches, cancel }: ParallelStep): Set<number> | undefined {
  const stations = new Set<number>();
  for (const [step, second] of branches) {
    if (cancel || second || step?.type !== "route" || step.route.type !== "station") return undefined;
    if (stations.has(step.route.station) && step.route.replica === undefined) return undefined;
    stations.add(step.route.station);
  }
  return stations;
}
