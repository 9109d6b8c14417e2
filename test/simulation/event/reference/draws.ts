/** The kernel's random numbers, by the names of their streams, with times in the scenario's unit. */
import { isByClass, ofClass } from "../../../../src/scenario/model/classes.js";
import type { ByClass, EventModel, NetworkModel, Timing, TraceArrivals } from "../../../../src/scenario/model/model.js";
import { stationModels } from "../../../../src/scenario/model/network.js";
import { TraceServiceTime } from "../../../../src/scenario/model/trace-service-time.js";
import { usesColumns } from "../../../../src/scenario/model/varying.js";
import { type KernelContext, ReplicationContext } from "../../../../src/simulation/event/context.js";
import { timeDraws } from "../../../../src/simulation/event/time/draws.js";
import { Streams } from "../../../../src/simulation/random/streams.js";
import { Recorders } from "../../../../src/simulation/recorders/recorders.js";

export class Draws {
  private readonly context: KernelContext;

  /** Each station of a network but the first has streams of its own, and the whole network has the same ticks. */
  constructor(
    private readonly model: EventModel | NetworkModel,
    private readonly seed: number,
    { owner = [], ticks }: { owner?: string[]; ticks?: number } = {},
  ) {
    const streams = new Streams({ seed, stage: "test", index: 0 }, ...owner);
    this.context = new ReplicationContext(model, streams, new Recorders({ measures: [], distributions: [] }), ticks);
  }

  ofStations(): Draws[] {
    const network = this.model as NetworkModel;
    const { ticks } = this.context;
    return stationModels(network).map(
      (station, i) => new Draws(station, this.seed, { owner: i > 0 ? [network.stations[i].name] : [], ticks }),
    );
  }

  /** `variable` is the value of `customer`, `n` or `attempt`. */
  time(stream: string, law: Timing, variable = 0): number {
    return timeDraws(this.context, stream, law).next(variable) / this.context.ticks;
  }

  /** The stream of a key that may be given by class. */
  streamOf(stream: string, value: unknown, classIndex: number): string {
    return isByClass(value) ? `${stream} ${this.model.classes.names[classIndex]}` : stream;
  }

  /** The work of one customer, or of a batch. Work that uses the columns of a trace must have nothing random in it. */
  work(stream: string, time: Timing | ByClass<Timing>, members: { number: number; classIndex: number }[]): number {
    const [{ number, classIndex }] = members;
    const law = ofClass(time, classIndex);
    if (law.dist === "varying" && usesColumns(law)) {
      const rows = new TraceServiceTime(law, this.model.arrivals as TraceArrivals, false);
      for (const member of members) rows.add(member.number);
      return rows.takeMean();
    }
    const { batch } = (this.model as EventModel).server;
    return this.time(this.streamOf(stream, time, classIndex), law, batch ? members.length : number);
  }

  count(stream: string, law): number {
    return this.context.tickStreams.counts(stream, law).next();
  }

  uniform(stream: string): number {
    return this.context.tickStreams.uniforms(stream).next();
  }

  choice(stream: string, weights: readonly number[]): number {
    return this.context.cache.once(stream, () => this.context.streams.choices(stream, weights)).next();
  }
}
