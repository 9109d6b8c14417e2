/** The events whose long-run rates give the scalars. Each is counted by class, at a station or end to end. */
import { PackedStates } from "../../../numerics/markov/packed-states.js";
import type { Layout } from "./layout.js";

/**
 * A visit that is cancelled before its service starts is `dropped`. One that has started and does not succeed is
 * `cutShort`. A customer is `late` if it fails at any time but on arrival.
 */
const EVENTS = { attempts: 0, served: 1, loss: 2, abandonment: 3, dropped: 4, cutShort: 5, timeouts: 6, late: 7 };
const EVENT_COUNT = Object.keys(EVENTS).length;

export type NetworkEvent = keyof typeof EVENTS;

/** Without a `station`, the event is end to end. */
export function eventNumber({ classes }: Layout, event: NetworkEvent, classIndex: number, station = -1): number {
  return ((station + 1) * classes + classIndex) * EVENT_COUNT + EVENTS[event];
}

export function eventCount(layout: Layout): number {
  return eventNumber(layout, "attempts", 0, layout.sites.length);
}

/**
 * The rates of the events in each state, noted while its transitions are listed. Many states have the same rates, so each
 * list of them is kept once, and a state has its number as a label.
 */
export class EventLists {
  /** A list has, for each event, its number and the two halves of its rate. */
  private readonly lists = new PackedStates();
  /** The state in hand: its rates by event, and the events that have one. */
  private readonly rates: Float64Array;
  private readonly halves: Int32Array;
  private events: number[] = [];

  constructor(layout: Layout) {
    this.rates = new Float64Array(eventCount(layout));
    this.halves = new Int32Array(this.rates.buffer);
  }

  add(events: readonly number[], rate: number): void {
    for (const event of events) {
      if (this.rates[event] === 0) this.events.push(event);
      this.rates[event] += rate;
    }
  }

  /** The label of the state in hand. What is added from now on belongs to the next. */
  finish(): number {
    const list: number[] = [];
    for (const event of this.events) {
      list.push(event, this.halves[2 * event], this.halves[2 * event + 1]);
      this.rates[event] = 0;
    }
    this.events = [];
    const known = this.lists.find(list);
    return known < 0 ? this.lists.add(list) : known;
  }

  /** The long-run rates by `eventNumber`, from the share of each label. */
  averaged(shares: Float64Array): Float64Array {
    const sums = new Float64Array(this.rates.length);
    const rate = new Float64Array(1);
    const halves = new Int32Array(rate.buffer);
    for (const [label, share] of shares.entries()) {
      const list = share > 0 ? this.lists.at(label) : [];
      for (let at = 0; at < list.length; at += 3) {
        halves[0] = list[at + 1];
        halves[1] = list[at + 2];
        sums[list[at]] += share * rate[0];
      }
    }
    return sums;
  }
}
