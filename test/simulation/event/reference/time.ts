/** Time in the reference: real numbers in the scenario's unit, which are equal if only rounding tells them apart. */

/** The kinds of event, in the order in which they take place at one instant. */
const KINDS = [
  "failure",
  "serviceEnd",
  "ready",
  "reneging",
  "retrial",
  "arrival",
  "quantumEnd",
  "timer",
  "tick",
] as const;

export interface Event {
  readonly time: number;
  /** `ready` is the end of a repair, a set-up or a shutdown. */
  readonly kind: (typeof KINDS)[number];
  /** Decides among simultaneous events of one kind. */
  readonly order: number;
  happen(): void;
}

/** A time, and the place among all the things that have been scheduled. */
export type Due = Pick<Event, "time" | "order">;

/** Negative, 0 or positive, as the first time or amount of work is less than the second, the same, or more. */
export function compare(first: number, second: number): number {
  return first === second || Math.abs(first - second) < 1e-9 ? 0 : first - second;
}

export const sum = (numbers: number[]): number => numbers.reduce((total, one) => total + one, 0);

export class Clock {
  now = 0;
  private scheduled = 0;

  nextOrder(): number {
    return this.scheduled++;
  }

  after(duration: number): Due {
    return { time: this.now + duration, order: this.nextOrder() };
  }
}

export function inOrder(events: Event[]): Event[] {
  return events.toSorted(
    (a, b) => compare(a.time, b.time) || KINDS.indexOf(a.kind) - KINDS.indexOf(b.kind) || a.order - b.order,
  );
}
