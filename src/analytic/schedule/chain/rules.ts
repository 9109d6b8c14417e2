/** What the forward equations need from the chain of a station or of a network. */
import type { Weighted } from "../../../numerics/markov/state-space.js";
import type { StateShares } from "../../../numerics/markov/truncation.js";
import type { Quantity } from "../../../scenario/measures/measure.js";
import { streamsOf } from "../../../scenario/model/classes.js";
import type { ArrivalStream, EventModel } from "../../../scenario/model/model.js";
import type { ScheduledModel } from "../scheduled.js";

/** Without a station, a figure of a network is from end to end. */
export type Subject = Pick<Quantity, "station" | "class">;

/** `events` are numbered by the rules. `stream` is given for an arrival from outside. */
export type Visit<State> = (next: State, weight: number, events?: readonly number[], stream?: number) => void;

/** The chain under the values of one interval, which the `Now` of its builder selects. */
export interface TimedRules<State> {
  /** The empty system at time 0. */
  readonly initial: readonly Weighted<State>[];
  /** The mean number of each event on the way to it, if there are any. */
  readonly initialEvents?: Float64Array;
  /** The number of different events. */
  readonly events: number;
  pack(state: State): readonly number[];
  unpack(packed: readonly number[]): State;
  /** Is told that values other than plain rates of arrival have changed. */
  forget(): void;
  transitions(state: State, visit: Visit<State>): void;
  /** What happens at the instant at which the values change. */
  change(state: State, visit: Visit<State>): void;
  /** One more customer of the backlog comes in. */
  addBacklog(state: State, classIndex: number, visit: Visit<State>): void;
  isEmpty(state: State): boolean;
  /** From the shares of the states, the rates of the events, and the factor on the rates of each stream. */
  observe(shares: StateShares<State>, events: Float64Array, factors: readonly number[]): Observed;
}

/**
 * Rates of events: `arrived` counts first attempts, `refused` those of them that do not get in, `retried` the later
 * ones, `early` the customers who leave unserved after some time, and `services`
 * the services that end. The rest of `Amount` are mean numbers: `fresh` of customers who have never been in service.
 */
type Rate = "arrived" | "refused" | "retried" | "served" | "early" | "services" | "loss" | "abandonment" | "timeouts";
export type Amount = Rate | "fresh" | "busy" | "blocked" | "down" | "asleep";

/** Averages over a stretch of time. */
export interface Observed {
  /** The shares of time by the value of a count or, for one that is seen at events, their rates. */
  masses(name: string, subject: Subject): Float64Array;
  amount(name: Amount, subject: Subject): number;
}

/** The scheduled rates of a stream, unless they use `system`. The chain has them as a factor on a rate of 1. */
export function plainRates({ arrivals }: ArrivalStream): readonly number[] | undefined {
  const rates = arrivals.process === "poisson" ? arrivals.scheduled?.rate : undefined;
  return rates?.every((rate) => typeof rate === "number") ? (rates as readonly number[]) : undefined;
}

/** With that rate of 1, so that intervals which differ only in such rates share their transitions. */
export function withUnitRates<M extends ScheduledModel>(model: M): M {
  const streams = streamsOf(model).map((stream) =>
    plainRates(stream) ? { ...stream, arrivals: { process: "poisson" as const, rate: 1 } } : stream,
  );
  const arrivals: EventModel["arrivals"] =
    model.arrivals.process === "per-class" ? { process: "per-class", streams } : streams[0].arrivals;
  return { ...model, arrivals };
}
