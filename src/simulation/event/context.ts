import type { Random } from "../../distributions/distribution.js";
import { distribution } from "../../distributions/index.js";
import type { DistributionSpec } from "../../distributions/spec.js";
import { CATALOGUE } from "../../scenario/measures/catalogue.js";
import type { Quantity } from "../../scenario/measures/measure.js";
import type { EventModel } from "../../scenario/model/model.js";
import type { Streams } from "../random/streams.js";
import { Variates } from "../random/variates.js";
import type { BlockRecorder, RatioSums } from "../recorders/recorder.js";
import type { Recorders } from "../recorders/recorders.js";
import type { QuantityTally } from "../tallies.js";
import { snapped, ticksPerUnit } from "./timebase.js";

/** Takes values in ticks and records them in the scenario's unit. */
class TickRecorder implements BlockRecorder {
  private readonly recorder: BlockRecorder;
  private readonly ticks: number;

  constructor(recorder: BlockRecorder, ticks: number) {
    this.recorder = recorder;
    this.ticks = ticks;
  }

  add(value: number, weight: number): void {
    this.recorder.add(snapped(value / this.ticks), weight);
  }

  addSpans(begins: Float64Array, ends: Float64Array): void {
    for (let i = 0; i < begins.length; i++) this.add(ends[i] - begins[i], 1);
  }

  tally(): QuantityTally {
    return this.recorder.tally();
  }
}

/** The variates and recorders of one replication, in ticks. Each is made once, however many short runs use it. */
export class ReplicationContext {
  readonly model: EventModel;
  readonly streams: Streams;
  readonly recorders: Recorders;
  readonly ticks: number;
  private readonly made = new Map<string, unknown>();

  constructor(model: EventModel, streams: Streams, recorders: Recorders) {
    this.model = model;
    this.streams = streams;
    this.recorders = recorders;
    this.ticks = ticksPerUnit(model);
  }

  /** All that it has made. None of it belongs to one path. */
  get shared(): object[] {
    return [...this.made.values()].filter((made) => typeof made === "object" && made !== null);
  }

  inTicks(time: number): number {
    return snapped(time * this.ticks);
  }

  once<T>(name: string, make: () => T): T {
    if (!this.made.has(name)) this.made.set(name, make());
    return this.made.get(name) as T;
  }

  /** Draws of a time, or of work done at `speed`, in ticks. */
  times(source: string, spec: DistributionSpec, speed = 1): Variates {
    return this.once(source, () => this.freshTimes(source, spec, speed));
  }

  /** Several laws may draw from the one stream of `source`. */
  freshTimes(source: string, spec: DistributionSpec, speed = 1): Variates {
    const scale = this.ticks / speed;
    const sampler = distribution(spec).sampler(this.random(source));
    if (scale === 1) return new Variates(sampler);
    return new Variates((block) => {
      sampler(block);
      for (let i = 0; i < block.length; i++) block[i] = snapped(block[i] * scale);
    });
  }

  counts(source: string, spec: DistributionSpec): Variates {
    return this.once(source, () => this.streams.variates(source, spec));
  }

  uniforms(source: string): Variates {
    return this.once(source, () => this.streams.uniforms(source));
  }

  random(source: string): Random {
    return this.once(`generator ${source}`, () => this.streams.random(source));
  }

  /** Of the quantity without selectors, if it is needed. */
  recorder(name: string): BlockRecorder | undefined {
    return this.once(`recorder ${name}`, () => {
      const quantity = this.recorders.quantities(name).find(({ key }) => key === name);
      return quantity && this.recorderOf(quantity);
    });
  }

  recorderOf(quantity: Quantity): BlockRecorder {
    const recorder = this.recorders.recorder(quantity);
    const isTime = CATALOGUE.get(quantity.name)?.unit === "time";
    return isTime && this.ticks !== 1 ? new TickRecorder(recorder, this.ticks) : recorder;
  }

  ratio(name: string): RatioSums | undefined {
    return this.once(`ratio ${name}`, () => this.recorders.plainRatio(name));
  }

  /** Whether any of these quantities or scalars is needed, with or without selectors. */
  needs(...names: string[]): boolean {
    const { recorders } = this;
    return this.once(
      `needs ${names}`,
      () => recorders.quantities(...names).length + recorders.scalars(...names).length > 0,
    );
  }
}
