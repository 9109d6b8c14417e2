/** The controls of the slotted model, for the general kernel and the fast path. Their level is the number present. */

import type { DistributionSpec } from "../../distributions/spec.js";
import { addUp } from "../../scenario/add-up.js";
import { allValues } from "../../scenario/model/classes.js";
import type { SlottedArrivals, SlottedModel } from "../../scenario/model/model.js";
import { type Control, type Controls, DrawMoments, declaredMoments } from "./control.js";

export interface SlottedControls {
  /** Absent unless the counts of different slots are independent. */
  readonly arrivals?: SlotCountControl;
  /** Absent if no service time is random. */
  readonly service?: Control;
}

export function slottedControls({ arrivals, server }: SlottedModel, controls: Controls | undefined): SlottedControls {
  if (!controls) return {};
  const count = countMoments(arrivals);
  const isRandom = allValues(server.time).some((time) => time.dist !== "constant");
  return {
    arrivals: count && new SlotCountControl(controls.add({ source: "arrivals" }), count),
    service: isRandom ? controls.add({ source: "service" }) : undefined,
  };
}

/** Compares the arrivals between one chosen boundary and the next with their mean, which needs no look at the slots between. */
export class SlotCountControl {
  private readonly control: Control;
  private readonly count: DrawMoments;
  private time = 0;
  private arrived = 0;
  private level = 0;

  constructor(control: Control, count: DrawMoments) {
    this.control = control;
    this.count = count;
  }

  /** `arrived` counts all arrivals up to `now`. The choice of `now` must not depend on any later arrival. */
  reach(now: number, arrived: number, level: number): void {
    const { count } = this;
    const slots = now - this.time;
    const variance = count.variance * slots;
    const deviation = arrived - this.arrived - count.mean * slots;
    this.control.add(this.level, deviation, variance, count.fourth * slots + 3 * variance * variance);
    this.time = now;
    this.arrived = arrived;
    this.level = level;
  }
}

/** Of the arrivals of all classes in one slot. */
export function countMoments(arrivals: SlottedArrivals): DrawMoments | undefined {
  const parts = independentCounts(arrivals)?.map(declaredMoments);
  if (!parts) return undefined;
  const variance = addUp(parts.map((part) => part.variance));
  const cumulant = addUp(parts.map((part) => part.fourth - 3 * part.variance ** 2));
  return new DrawMoments(addUp(parts.map(({ mean }) => mean)), 1, variance, cumulant + 3 * variance ** 2);
}

function independentCounts(arrivals: SlottedArrivals): readonly DistributionSpec[] | undefined {
  if (arrivals.process === "independent") return [arrivals.count];
  if (arrivals.process === "per-class") return arrivals.counts;
  if (arrivals.process !== "joint") return undefined;
  const byTotal = new Map<number, number>();
  for (const [row, total] of arrivals.values.map(addUp).entries())
    byTotal.set(total, (byTotal.get(total) ?? 0) + arrivals.probabilities[row]);
  const values = [...byTotal.keys()].sort((a, b) => a - b);
  return [{ dist: "pmf", values, probabilities: values.map((total) => byTotal.get(total) as number) }];
}
