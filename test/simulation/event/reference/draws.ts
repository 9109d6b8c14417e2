/** The kernel's random numbers, by the names of their streams, with times in the scenario's unit. */
import { isByClass, ofClass } from "../../../../src/scenario/model/classes.js";
import type { ByClass, EventModel, Timing, TraceArrivals } from "../../../../src/scenario/model/model.js";
import { TraceServiceTime } from "../../../../src/scenario/model/trace-service-time.js";
import { usesColumns } from "../../../../src/scenario/model/varying.js";
import { ReplicationContext } from "../../../../src/simulation/event/context.js";
import { timeDraws } from "../../../../src/simulation/event/time/draws.js";
import { Streams } from "../../../../src/simulation/random/streams.js";
import { Recorders } from "../../../../src/simulation/recorders/recorders.js";

export class Draws {
  private readonly context: ReplicationContext;

  constructor(
    private readonly model: EventModel,
    seed: number,
  ) {
    this.context = new ReplicationContext(model, new Streams({ seed, stage: "test", index: 0 }), new Recorders(model));
  }

  /** `variable` is the value of `customer` or `n`. */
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
    return this.time(this.streamOf(stream, time, classIndex), law, this.model.server.batch ? members.length : number);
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
