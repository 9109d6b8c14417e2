/** Who is where at each moment of a path, from the kernel's events. */
import type { PathEvent } from "../../index.js";

/** One visit that is under way. A customer keeps its `key` from one station to the next, and so is seen to move. */
export interface Token {
  readonly key: string;
  readonly customer: number;
  readonly class: string | null;
  readonly station: string | null;
  /** A place in the line counts from its head. A seat is kept for a whole service. One who has `left` is on its way out. */
  area: "line" | "seat" | "left";
  place: number;
  fate?: PathEvent["fate"];
}

/** The events that share a time, which are shown as one step. */
export function momentsOf(events: readonly PathEvent[]): PathEvent[][] {
  const moments: PathEvent[][] = [];
  for (const event of events) {
    if (moments.at(-1)?.[0].time !== event.time) moments.push([]);
    moments.at(-1)?.push(event);
  }
  return moments;
}

/** The tokens after the first `count` moments. */
export function tokensAfter(moments: readonly PathEvent[][], count: number): Token[] {
  const byVisit = new Map<number, Token>();
  const keys = new Set<string>();
  const seats = new Map<string | null, boolean[]>();
  let leaving: Token[] = [];
  for (const moment of moments.slice(0, count)) {
    leaving = [];
    for (const { type, visit, customer, station, fate, class: name } of moment) {
      const taken = seats.get(station) ?? [];
      seats.set(station, taken);
      const token = byVisit.get(visit) ?? {
        key: freeKey(customer, keys),
        customer,
        class: name,
        station,
        area: "line",
        place: 0,
      };
      if (token.area === "seat") taken[token.place] = false;
      token.area = type === "left" ? "left" : type === "started" || type === "resumed" ? "seat" : "line";
      if (token.area === "seat") {
        token.place = taken.includes(false) ? taken.indexOf(false) : taken.length;
        taken[token.place] = true;
      }
      byVisit.set(visit, token);
      keys.add(token.key);
      if (type !== "left") continue;
      byVisit.delete(visit);
      keys.delete(token.key);
      leaving.push({ ...token, fate });
    }
  }
  const lengths = new Map<string | null, number>();
  for (const token of byVisit.values()) {
    if (token.area !== "line") continue;
    token.place = lengths.get(token.station) ?? 0;
    lengths.set(token.station, token.place + 1);
  }
  const gone = new Map(leaving.filter(({ key }) => !keys.has(key)).map((token) => [token.key, token]));
  return [...byVisit.values(), ...gone.values()];
}

/** The most that are ever in service at once, by station. */
export function mostInService(events: readonly PathEvent[]): Map<string | null, number> {
  const serving = new Map<string | null, Set<number>>();
  const most = new Map<string | null, number>();
  for (const { type, visit, station } of events) {
    const own = serving.get(station) ?? new Set();
    if (type === "started" || type === "resumed") own.add(visit);
    else own.delete(visit);
    serving.set(station, own);
    most.set(station, Math.max(most.get(station) ?? 1, own.size));
  }
  return most;
}

function freeKey(customer: number, taken: ReadonlySet<string>): string {
  let own = 0;
  while (taken.has(`${customer} ${own}`)) own++;
  return `${customer} ${own}`;
}
