/** The events whose long-run rates give the scalars. Each is counted by class, at a station or end to end. */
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
