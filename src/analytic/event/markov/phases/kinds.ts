/**
 * The kinds of customer that a station's chain tells apart. Classes share a kind wherever that lumping is exact, since
 * the number of states grows steeply with the number of kinds.
 */

import { distribution } from "../../../../distributions/index.js";
import type { DistributionSpec } from "../../../../distributions/spec.js";
import type { Weighted } from "../../../../numerics/markov/state-space.js";
import { total } from "../../../../numerics/pmf/index.js";
import type { Formula } from "../../../../scenario/expression/formula.js";
import { allValues, classCount, ofClass, streamsOf } from "../../../../scenario/model/classes.js";
import { hasAny } from "../../../../scenario/model/features.js";
import type { EventModel, Timing } from "../../../../scenario/model/model.js";
import { valueIn } from "../../../../scenario/model/schedule.js";
import { specAt } from "../../../../scenario/model/varying.js";
import { exponentialRate, maxInService } from "../../shared/inputs.js";

export interface Kind {
  readonly classes: readonly number[];
  /**
   * By class: the probability that a customer of this kind belongs to it, whatever the state. It is absent where the
   * state says something about the class.
   */
  readonly shares?: readonly number[];
  /** The kind that its customers have on arrival. Under `priority`, lower numbers go first. */
  readonly onArrival: number;
  /** The kinds that they may turn out to have when their service starts. */
  readonly becomes: readonly Weighted<number>[];
  readonly work: Timing;
  readonly patience?: DistributionSpec;
  readonly weight: number;
}

/** The order of service. It has no effect where there is no waiting line. */
export function orderOf(
  model: Pick<EventModel, "queue" | "server">,
): Pick<EventModel["queue"], "discipline" | "preempt"> {
  const { discipline, preempt, capacity } = model.queue;
  const hasLine = capacity !== 0 && (model.server.count < Infinity || model.server.batch !== undefined);
  return hasLine || discipline === "sharing" ? { discipline, preempt } : { discipline: "fifo" };
}

/** Whether a rate of arrival, a chance of joining or the speed is a formula in `system`. */
export function usesSystem(model: EventModel): boolean {
  const joins = allValues(model.queue.join ?? 1);
  return hasAny(model, "rateBySystem", "speedBySystem") || joins.some((join) => typeof join !== "number");
}

/** The chance that a customer of a class joins, in an interval of the schedule if there is one. */
export function joinIn(queue: EventModel["queue"], classIndex: number, interval: number): Formula {
  return ofClass(valueIn(queue, "join", interval) ?? 1, classIndex);
}

/** Classes with equal values of this balk alike at all times. */
export function balkingOf(queue: EventModel["queue"], classIndex: number): Formula[] {
  return (queue.scheduled?.join ?? [queue.join]).map((_, interval) => joinIn(queue, classIndex, interval));
}

/** The kinds that customers have on arrival come first in the list. The class `apart` gets a kind of its own. */
export function kindsOf(model: EventModel, apart?: number): Kind[] {
  const { queue, server, classes } = model;
  const { discipline, preempt } = orderOf(model);
  const streams = streamsOf(model);
  const all = Array.from({ length: classCount(model) }, (_, index) => index);
  const work = (index: number): Timing => ofClass(server.time, index);
  const works = (index: number): Timing[] =>
    (server.scheduled?.time ?? [server.time]).map((time) => ofClass(time, index));
  const patience = (index: number): DistributionSpec | undefined => ofClass(queue.patience, index);
  const weight = (index: number): number => queue.weights?.[index] ?? 1;
  const ownSources = (index: number): boolean => streams.length > 1 && streams[index].arrivals.process === "finite";
  const traits = (index: number): unknown => [
    patience(index),
    weight(index),
    (index === apart || ownSources(index)) && index,
  ];

  /** The class's part of a flow whose customers get their classes independently, if it belongs to one. */
  const part = (index: number): number | undefined => {
    if (streams.length === 1) return classes?.shares?.[index] ?? 1;
    const { arrivals, group } = streams[index];
    if (arrivals.process !== "poisson" || arrivals.scheduled || group) return undefined;
    return typeof arrivals.rate === "number" ? arrivals.rate : undefined;
  };
  /** A constant chance of joining only thins a class, unless those who balk come back, or a backlog does not balk. */
  const thinning = (index: number): number | undefined => {
    const join = ofClass(queue.join ?? 1, index);
    const thins = !queue.retry && !queue.scheduled?.join && !model.schedule?.backlog;
    return typeof join === "number" && thins ? Math.min(1, join) : undefined;
  };
  /** Classes with the same value of this are admitted in fixed proportions. */
  const mix = (index: number): unknown =>
    discipline === "priority" || part(index) === undefined
      ? index
      : [thinning(index) === undefined && balkingOf(queue, index)];
  const proportions = (members: readonly number[]): number[] => {
    const flows = all.map((index) => (members.includes(index) ? (part(index) ?? 1) * (thinning(index) ?? 1) : 0));
    const sum = total(flows);
    return all.map((index) => (sum > 0 ? flows[index] / sum : Number(index === members[0])));
  };

  let lumps: number[][];
  if (discipline === "priority") {
    // Neighbours in rank may swap places in the line only if nothing there remembers who they are or when they came.
    const isSwappable = (index: number): boolean => {
      const limit = patience(index);
      return !preempt && (!limit || exponentialRate(limit) !== undefined);
    };
    lumps = [];
    for (const index of all) {
      const isLikeLast = index > 0 && split([index - 1, index], (one) => [traits(one), works(one)]).length === 1;
      if (isLikeLast && isSwappable(index)) lumps[lumps.length - 1].push(index);
      else lumps.push([index]);
    }
  } else {
    // Nothing depends on the work before the service starts, so a class of a fixed mix can be drawn then.
    const drawsLate = !preempt && maxInService(model) < Infinity;
    lumps = split(all, traits).flatMap((alike) => {
      const [byWork, byMix] = [split(alike, works), split(alike, mix)];
      return drawsLate && byMix.length < byWork.length ? byMix : byWork;
    });
  }

  const kindOf = (members: readonly number[], onArrival: number, becomes: Weighted<number>[]): Kind => ({
    classes: members,
    shares: split(members, mix).length === 1 ? proportions(members) : undefined,
    onArrival,
    becomes,
    work: work(members[0]),
    patience: patience(members[0]),
    weight: weight(members[0]),
  });
  const drawn: Kind[] = [];
  const arriving = lumps.map((members, number) => {
    const byWork = split(members, works);
    if (byWork.length === 1) return kindOf(members, number, [[number, 1]]);
    const shares = proportions(members);
    const becomes = byWork.map((alike): Weighted<number> => {
      const own = lumps.length + drawn.length;
      drawn.push(kindOf(alike, number, [[own, 1]]));
      return [own, total(alike.map((index) => shares[index]))];
    });
    return kindOf(members, number, becomes);
  });
  return [...arriving, ...drawn];
}

/** The kinds that customers have on arrival. */
export function arrivingKinds(kinds: readonly Kind[]): readonly Kind[] {
  return kinds.filter(({ onArrival }, number) => onArrival === number);
}

/** The number of phases of the work of so many customers together. It is 0 if that is not of phase type. */
export function workPhases({ work }: Pick<Kind, "work">, size = 1): number {
  return distribution(specAt(work, { n: size })).phaseType()?.length ?? 0;
}

/** The classes in groups that have equal values of `read`, in order of their first members. */
export function split(classes: readonly number[], read: (classIndex: number) => unknown): number[][] {
  const groups = new Map<string, number[]>();
  for (const index of classes) {
    const key = JSON.stringify([read(index)]);
    groups.set(key, [...(groups.get(key) ?? []), index]);
  }
  return [...groups.values()];
}
