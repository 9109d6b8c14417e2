/** A sample path of an event model, made event by event with no regard for speed. */
import type { EventModel } from "../../../../src/scenario/model/model.js";
import type { Customer } from "./customer.js";
import { Draws } from "./draws.js";
import { type Source, sourceOf } from "./sources.js";
import { Station } from "./station.js";
import { Clock, compare, type Due, type Event, inOrder } from "./time.js";

/** The state from one event to the next, which may come at the same instant. */
export interface Interval {
  readonly from: number;
  readonly to: number;
  readonly waiting: Customer[];
  readonly serving: Customer[];
  /** The servers' worth that each of `serving` receives. */
  readonly shares: number[];
  readonly orbit: Customer[];
  readonly down: number;
  readonly asleep: boolean;
  /** The work present at its start and at its end. */
  readonly work: [number, number];
}

export class ReferencePath {
  readonly clock = new Clock();
  readonly station: Station;
  readonly customers: Customer[] = [];
  readonly intervals: Interval[] = [];
  private readonly draws: Draws;
  private readonly streams: { source: Source; suffix: string; group: EventModel["group"]; classIndex?: number }[];

  constructor(
    readonly model: EventModel,
    seed: number,
  ) {
    const { arrivals, group, classes } = model;
    const { clock } = this;
    const draws = new Draws(model, seed);
    const isPerClass = arrivals.process === "per-class";
    this.draws = draws;
    // A replay begins with its first arrival.
    if (arrivals.process === "trace") clock.now = arrivals.start;
    this.station = new Station(model, {
      clock,
      draws,
      nobodyWillCome: () => arrivals.process === "trace" && this.customers.length === arrivals.times.length,
      left: ({ group, classIndex }) => {
        if (group.every(({ fate }) => fate)) this.streams[isPerClass ? classIndex : 0].source.groupLeft?.();
      },
    });
    this.streams = (isPerClass ? arrivals.streams : [{ arrivals, group }]).map((stream, index) => {
      const suffix = isPerClass ? ` ${classes.names[index]}` : "";
      const own = (customers: Customer[]): number =>
        customers.filter((one) => !isPerClass || one.classIndex === index).length;
      const counts = () => {
        const { present, serving } = this.station;
        return { system: present.length, own: own(present), ownServing: own(serving) };
      };
      const source = sourceOf(stream.arrivals, { clock, draws, suffix, counts });
      return { source, suffix, group: stream.group, classIndex: isPerClass ? index : undefined };
    });
  }

  /** Carries out every event up to the time `until`. */
  advance(until: number): this {
    for (;;) {
      const arrivals = this.streams.flatMap((stream) =>
        stream.source
          .pending()
          .map((due): Event => ({ kind: "arrival", ...due, happen: () => this.arrive(stream, due) })),
      );
      const [next] = inOrder([...arrivals, ...this.station.events()]);
      if (!next || next.time > until) break;
      this.passTo(compare(next.time, this.clock.now) > 0 ? next.time : this.clock.now);
      next.happen();
      this.station.settle();
    }
    this.passTo(until);
    return this;
  }

  private passTo(to: number): void {
    const { station, clock, model } = this;
    const { line, serving, orbit, servers, work } = station;
    for (const { source } of this.streams) source.pass?.(to - clock.now);
    station.pass(to - clock.now);
    this.intervals.push({
      from: clock.now,
      to,
      waiting: [...line],
      serving,
      shares: serving.map((customer) => station.shareOf(customer)),
      orbit: [...orbit],
      down: servers.filter(({ repair }) => repair).length,
      asleep: model.server.activation ? station.mode === "off" : station.present.length === 0,
      work: [work, station.work],
    });
    clock.now = to;
  }

  private arrive({ source, suffix, group: sizes, classIndex }: ReferencePath["streams"][number], due: Due): void {
    const size = sizes ? this.draws.count(`groups${suffix}`, sizes) : 1;
    source.advance(due, this.customers.length + size - 1);
    const group: Customer[] = [];
    while (group.length < size) {
      const number = this.customers.length;
      const arrived = this.clock.now;
      group.push({
        number,
        classIndex: classIndex ?? this.classOf(number),
        group,
        arrived,
        refusals: 0,
        preemptions: 0,
      });
      this.customers.push(group.at(-1));
    }
    this.station.offer(group);
  }

  private classOf(number: number): number {
    const { arrivals, classes } = this.model;
    if (arrivals.process === "trace" && arrivals.classes) return arrivals.classes[number];
    return classes ? this.draws.choice("classes", classes.shares) : 0;
  }
}
