/** Holds the event list to the order of simultaneous events, as the comment at the top of event-list.ts states it. */
import { readFileSync } from "node:fs";
import fc from "fast-check";
import { expect, it } from "vitest";
import { EVENT_PRIORITY, EventList } from "../../../src/simulation/event/event-list.js";
import { EventClock } from "../../../src/simulation/event/time/clock.js";

const source = readFileSync(new URL("../../../src/simulation/event/event-list.ts", import.meta.url), "utf8");
const documented = [...source.matchAll(/^ \* \d+\. `(\w+)`/gm)].map(([, kind]) => kind);
const listed = Object.keys(EVENT_PRIORITY);

/** The order of `events`, which are scheduled for one time in the order given. */
function orderOf(events: { kind: string; label: string }[]): string[] {
  const list = new EventList(new EventClock(Infinity));
  const order: string[] = [];
  const handler = list.register({ fire: (index) => order.push(events[index].label) });
  for (const [index, { kind }] of events.entries()) list.schedule(5, EVENT_PRIORITY[kind], handler, index);
  while (list.step(5));
  return order;
}

it("documents every kind of event", () => {
  expect(documented.toSorted()).toEqual(listed.toSorted());
});

it("takes simultaneous events in the documented order, however they were scheduled", () => {
  const property = fc.property(fc.shuffledSubarray(listed), (kinds) => {
    const expected = documented.filter((kind) => kinds.includes(kind));
    expect(orderOf(kinds.map((kind) => ({ kind, label: kind })))).toEqual(expected);
  });
  fc.assert(property, { seed: 1, numRuns: 200 });
});

it.each(listed)("takes simultaneous events of the kind %s in the order in which they were scheduled", (kind) => {
  const labels = [..."abcdefghij"];
  const order = orderOf(labels.map((label) => ({ kind, label })));
  expect(order).toEqual(labels);
});

it("takes events in order, whatever is cancelled and scheduled in between", () => {
  const action = fc.record({ what: fc.nat(3), gap: fc.nat(4), priority: fc.nat(2), pick: fc.nat() });
  const property = fc.property(
    fc.array(action, { maxLength: 300, size: "max" }),
    fc.nat(12),
    (actions, longestList) => {
      const list = new EventList(new EventClock(Infinity), longestList);
      const pending = [];
      const fired = [];
      const handler = list.register({ fire: (subject) => fired.push(subject) });
      for (const [subject, { what, gap, priority, pick }] of actions.entries()) {
        const time = list.clock.now + gap;
        if (what < 2 || pending.length === 0)
          pending.push({ time, priority, subject, handle: list.schedule(time, priority, handler, subject) });
        else if (pick % 3 === 0) list.cancel(pending.splice(pick % pending.length, 1)[0].handle);
        else if (what === 2) {
          pending.sort((a, b) => a.time - b.time || a.priority - b.priority || a.subject - b.subject);
          list.step(Number.MAX_VALUE);
          expect(fired.at(-1)).toBe(pending.shift().subject);
        }
        expect(list.size).toBe(pending.length);
      }
    },
  );
  fc.assert(property, { seed: 1, numRuns: 100 });
});
