/** The events of one path, in the order of time, as the kernels report them to the log of visits. */
import type { Visit, VisitFate } from "./visit-log.js";

/** Something that happened to a customer at a station. */
export interface PathEvent extends Pick<Visit, "customer" | "class" | "station"> {
  /** In the scenario's unit. */
  time: number;
  /** A customer who is `displaced` is back in the line, pre-empted or at the end of its quantum. */
  type: "arrived" | "started" | "displaced" | "resumed" | "left";
  /** The number of the visit, from 1. A customer of a network may be at several stations at once. */
  visit: number;
  /** Only for `left`. */
  fate?: VisitFate;
}

export type PathListener = (event: PathEvent) => void;

/** Events are sorted and handed on once about so many have gathered. */
const BLOCK = 256;

/**
 * `log` makes the log of `count` visits. The events end with the last of those arrivals, since later ones would be
 * missing from the picture. A kernel may report an end as soon as it knows it, so only the past is handed on.
 */
export function pathEvents(
  count: number,
  log: (onEvent: PathListener) => Iterable<Visit>,
): IterableIterator<PathEvent> {
  const pending: PathEvent[] = [];
  let latest = { time: 0, visit: 0 };
  const visits = log((event) => {
    if (event.type === "arrived") latest = event;
    pending.push(event);
  });
  const takeWhile = (isDue: (time: number) => boolean): PathEvent[] => {
    pending.sort((a, b) => a.time - b.time);
    return pending.splice(0, pending.findLastIndex(({ time }) => isDue(time)) + 1);
  };
  function* inOrder(): Generator<PathEvent, void> {
    let kept = 0;
    for (const _ of visits) {
      if (pending.length < 2 * kept + BLOCK) continue;
      yield* takeWhile((time) => time < latest.time);
      kept = pending.length;
    }
    yield* takeWhile((time) => latest.visit < count || time <= latest.time);
  }
  return inOrder();
}
