/** A sample path of an event model or a network, made event by event with no regard for speed. */
import type { EventModel, NetworkModel } from "../../../../src/scenario/model/model.js";
import type { Customer } from "./customer.js";
import { Draws } from "./draws.js";
import { Network } from "./network.js";
import { type Source, sourceOf } from "./sources.js";
import { type Outside, Station } from "./station.js";
import { Clock, compare, type Due, type Event, inOrder } from "./time.js";

export class ReferencePath {
  readonly clock = new Clock();
  /** What the customers arrive at. */
  readonly system: Station | Network;
  readonly customers: Customer[] = [];
  private readonly draws: Draws;
  private readonly streams: { source: Source; suffix: string; group: EventModel["group"]; classIndex?: number }[];

  /** `choices` are those that the kernel made under `fewest`, in order. */
  constructor(
    readonly model: EventModel | NetworkModel,
    seed: number,
    choices: readonly number[] = [],
  ) {
    const { arrivals, group, classes } = model;
    const { clock } = this;
    const draws = new Draws(model, seed);
    const isPerClass = arrivals.process === "per-class";
    this.draws = draws;
    // A replay begins with its first arrival.
    if (arrivals.process === "trace") clock.now = arrivals.start;
    const outside: Outside = {
      clock,
      draws,
      nobodyWillCome: () => arrivals.process === "trace" && this.customers.length === arrivals.times.length,
      left: ({ group, classIndex }) => {
        if (group.every(({ fate }) => fate)) this.streams[isPerClass ? classIndex : 0].source.groupLeft?.();
      },
    };
    this.system = model.kind === "network" ? new Network(model, outside, choices) : new Station(model, outside);
    this.streams = (isPerClass ? arrivals.streams : [{ arrivals, group }]).map((stream, index) => {
      const suffix = isPerClass ? ` ${classes.names[index]}` : "";
      const own = (customers: Customer[]): number =>
        customers.filter((one) => !isPerClass || one.classIndex === index).length;
      const counts = () => {
        const { present, serving } = this.system;
        return { system: present.length, own: own(present), ownServing: own(serving) };
      };
      const source = sourceOf(stream.arrivals, { clock, draws, suffix, counts });
      return { source, suffix, group: stream.group, classIndex: isPerClass ? index : undefined };
    });
  }

  /** Everything that will happen if nothing else does first, in order. */
  events(): Event[] {
    const arrivals = this.streams.flatMap((stream) =>
      stream.source
        .pending()
        .map((due): Event => ({ kind: "arrival", ...due, happen: () => this.arrive(stream, due) })),
    );
    return inOrder([...arrivals, ...this.system.events()]);
  }

  /** Carries out the next event, unless it comes after `until`. */
  step(until: number): boolean {
    const [next] = this.events();
    if (!next || next.time > until) return false;
    if (compare(next.time, this.clock.now) > 0) this.passTo(next.time);
    next.happen();
    this.system.settle();
    return true;
  }

  advance(until: number): this {
    while (this.step(until));
    if (until > this.clock.now) this.passTo(until);
    return this;
  }

  private passTo(to: number): void {
    for (const { source } of this.streams) source.pass?.(to - this.clock.now);
    this.system.passTo(to);
    this.clock.now = to;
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
    for (const customer of group) this.system.arrive(customer);
  }

  private classOf(number: number): number {
    const { arrivals, classes } = this.model;
    if (arrivals.process === "trace" && arrivals.classes) return arrivals.classes[number];
    return classes ? this.draws.choice("classes", classes.shares) : 0;
  }
}
