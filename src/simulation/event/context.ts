import { classCount, isByClass } from "../../scenario/model/classes.js";
import type { ByClass, EventModel, NetworkModel } from "../../scenario/model/model.js";
import { NamedCache } from "../collections/cache.js";
import { Streams } from "../random/streams.js";
import { Recorders } from "../recorders/recorders.js";
import { shownPath } from "../step-table.js";
import { TickRecorders } from "./time/tick-recorders.js";
import { TickStreams } from "./time/tick-streams.js";
import { snapped, stationsOf, ticksPerUnit } from "./timebase.js";

export type KernelContext = ReplicationContext<EventModel | NetworkModel>;

/**
 * What all the sample paths of one replication share. A replication has one long path, or many short ones. In a
 * network, each station has a context too, whose model describes one of its replicas.
 */
export class ReplicationContext<M extends EventModel | NetworkModel = EventModel> {
  readonly model: M;
  readonly streams: Streams;
  readonly recorders: Recorders;
  /** The ticks in one unit of the scenario's time. */
  readonly ticks: number;
  /** Holds whatever is made once for all paths. Nothing in it is the state of one path. */
  readonly cache = new NamedCache();
  readonly tickStreams: TickStreams;
  readonly tickRecorders: TickRecorders;

  constructor(model: M, streams: Streams, recorders: Recorders, ticks = ticksPerUnit(model)) {
    this.model = model;
    this.streams = streams.sizedFor(classCount(model) * stationsOf(model).length);
    this.recorders = recorders;
    this.ticks = ticks;
    this.tickStreams = new TickStreams(this.streams, this.ticks, this.cache);
    this.tickRecorders = new TickRecorders(recorders, this.ticks, classCount(model), this.cache);
  }

  /** The name of the random stream of `source`, or of the stream that one class has for it. */
  streamName(source: string, classIndex?: number): string {
    return classIndex === undefined ? source : `${source} ${this.model.classes?.names[classIndex]}`;
  }

  /** Makes a part once for all classes, or for each class where `value` differs by class. */
  forEachClass<Value, Part>(
    value: Value | ByClass<Value>,
    source: string,
    make: (value: Value, streamName: string) => Part,
  ): readonly Part[] {
    return this.cache.once(`each ${source}`, () =>
      isByClass<Value>(value)
        ? value.byClass.map((own, classIndex) => make(own, this.streamName(source, classIndex)))
        : new Array<Part>(classCount(this.model)).fill(make(value as Value, source)),
    );
  }

  /** Makes a part for each class, once for all paths. */
  perClass<Part>(source: string, make: (classIndex: number) => Part): readonly Part[] {
    return this.cache.once(`each ${source}`, () => Array.from({ length: classCount(this.model) }, (_, i) => make(i)));
  }

  inTicks(time: number): number {
    return snapped(time * this.ticks);
  }
}

/** The context of the one path that `steps` and `log` show. */
export function unmeasuredContext<M extends EventModel | NetworkModel>(model: M, seed: number): ReplicationContext<M> {
  const streams = new Streams(shownPath(seed));
  return new ReplicationContext({ ...model, measures: [], distributions: [] }, streams, new Recorders());
}
