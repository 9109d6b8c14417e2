/** Holds the event kernel to the order of simultaneous events, as the comment at the top of event-list.ts states it. */
import { readFileSync } from "node:fs";
import fc from "fast-check";
import { expect, it } from "vitest";
import { EVENT_PRIORITY } from "../../../src/simulation/event/event-list.js";
import { eventPath } from "./path.js";

const source = readFileSync(new URL("../../../src/simulation/event/event-list.ts", import.meta.url), "utf8");
const documented = [...source.matchAll(/^ \* \d+\. `(\w+)`/gm)].map(([, kind]) => kind);
const listed = Object.keys(EVENT_PRIORITY);

/** A service ends and a customer arrives at time 5. `events` are scheduled for that time too, in the order given. */
function orderAtTime5(events: { kind: string; label: string }[]): string[] {
  const { kernel, fates } = eventPath({ arrivals: { interarrival: 1 }, server: { time: 5 } }, { script: [[0], [5]] });
  const order: string[] = [];
  for (const { kind, label } of events) {
    kernel.station.eventList.add(5, EVENT_PRIORITY[kind], { fire: () => order.push(label) });
  }
  kernel.advance(4);
  for (let [left, arrived] = [0, 1]; kernel.step(5); [left, arrived] = [fates.length, kernel.customers]) {
    if (fates.length > left) order.push("serviceEnd");
    if (kernel.customers > arrived) order.push("arrival");
  }
  return order;
}

it("documents every kind of event", () => {
  expect(documented.toSorted()).toEqual([...listed, "serviceEnd", "arrival"].sort());
});

it("takes simultaneous events in the documented order, however they were scheduled", () => {
  const property = fc.property(fc.shuffledSubarray(listed), (kinds) => {
    const expected = documented.filter((kind) => kinds.includes(kind) || !listed.includes(kind));
    expect(orderAtTime5(kinds.map((kind) => ({ kind, label: kind })))).toEqual(expected);
  });
  fc.assert(property, { seed: 1, numRuns: 200 });
});

it.each(listed)("takes simultaneous events of the kind %s in the order in which they were scheduled", (kind) => {
  const labels = [..."abcdefghij"];
  const order = orderAtTime5(labels.map((label) => ({ kind, label })));
  expect(order.filter((label) => labels.includes(label))).toEqual(labels);
});
