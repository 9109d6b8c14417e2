/** The worked examples of docs/models/slotted.md, slot by slot. */
import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { checkScenario } from "../../../src/scenario/index.js";
import type { SlottedModel } from "../../../src/scenario/model/model.js";
import { steps } from "../../../src/simulation/index.js";
import { Streams } from "../../../src/simulation/random/streams.js";
import { Recorders } from "../../../src/simulation/recorders/recorders.js";
import type { SlotSource } from "../../../src/simulation/slotted/arrivals/index.js";
import { assembleSlotKernel, type SlottedOverrides } from "../../../src/simulation/slotted/assemble.js";
import { SlottedObserver } from "../../../src/simulation/slotted/observer.js";
import { slottedSteps } from "../../../src/simulation/slotted/steps.js";

const count = { dist: "poisson", mean: 0.1 };

function scripted(counts: number[]): SlotSource {
  return {
    next: 1,
    count: counts[0],
    steps: 0,
    advance() {
      Object.assign(
        this,
        this.next < counts.length ? { next: this.next + 1, count: counts[this.next] } : { next: Infinity },
      );
    },
  };
}

/** The columns of `steps`, cells joined by "|", and the values of each quantity in ascending order. */
function play(scenario: object, slots: number, quantities: string[], script: () => SlottedOverrides) {
  const model = checkScenario({ ...scenario, distributions: quantities }) as SlottedModel;
  const { columns, rows } = slottedSteps(model, 1, slots, script());
  const recorders = new Recorders(model);
  const kernel = assembleSlotKernel(model, new Streams({ seed: 1, stage: "test", index: 0 }), recorders, script());
  kernel.startMeasuring(0);
  kernel.advance(100);
  kernel.stopMeasuring(100);
  const tallies = recorders.tallies().quantities;
  const values = (key: string): number[] =>
    [...tallies[key].highs].flatMap((value, bin) => new Array(tallies[key].weights[bin]).fill(value));
  return {
    ...Object.fromEntries(columns.map((column, index) => [column, rows.map((row) => row[index]).join("|")])),
    ...Object.fromEntries(quantities.map((key) => [key, values(key)])),
  };
}

describe("worked examples", () => {
  it("two reservations", () => {
    const queue = { discipline: "reservation", reservations: 2 };
    const scenario = { arrivals: { count, classes: { H: 0.5, L: 0.5 } }, queue, server: { time: 2 } };
    const result = play(scenario, 6, ["wait[H]", "wait[L]"], () => {
      const classSequence = [1, 1, 1, 0, 1, 0, 0];
      return { arrivals: scripted([3, 1, 0, 0, 3]), classSequence: { next: () => classSequence.shift() as number } };
    });
    expect(result).toMatchObject({
      "in service": "|L#1|L#1|H#4|H#4|H#6",
      waiting: "R R|R R L#2 L#3|H#4 R L#2 L#3 R|R L#2 L#3 R|R L#2 L#3 R|L#2 L#3 H#7 R R L#5",
      "wait[H]": [0, 1, 6],
      "wait[L]": [0, 6, 8, 8],
    });
  });

  it("the NT-policy", () => {
    const scenario = { arrivals: { count }, server: { time: 1, activation: { n: 3, t: 2 } } };
    const quantities = ["wait", "emptyPeriod", "accumulatingPeriod", "busyPeriod", "accumulated"];
    expect(play(scenario, 8, quantities, () => ({ arrivals: scripted([1, 0, 1, 0, 1, 0, 3]) }))).toMatchObject({
      phase: "empty|accumulating|accumulating|busy|busy|busy|empty|busy",
      "in service": "|||#1|#2|#3||#4",
      wait: [0, 0, 1, 1, 2, 2],
      emptyPeriod: [1, 1],
      accumulatingPeriod: [0, 2],
      busyPeriod: [3, 3],
      accumulated: [2, 3],
    });
  });

  it("two batch servers with a timeout", () => {
    const scenario = { arrivals: { count }, server: { count: 2, time: "n", batch: { max: 3, timeout: 2 } } };
    const quantities = ["wait", "delay", "queueingWait", "leftBehind"];
    expect(play(scenario, 7, quantities, () => ({ arrivals: scripted([1, 1, 0, 4]) }))).toMatchObject({
      waiting: "|#1|#1 #2||#6|#6|",
      leaving: "||||[#1 #2]||[#3 #4 #5] [#6]",
      wait: [0, 0, 0, 1, 2, 2],
      delay: [3, 3, 3, 3, 3, 4],
      queueingWait: [0, 0, 0, 0, 0, 1],
      leftBehind: [0, 0, 1],
    });
  });

  it("an interrupted server", () => {
    const scenario = { arrivals: { count }, server: { time: 1, availability: 0.9 } };
    const script = (): SlottedOverrides => ({
      arrivals: scripted([2, 2]),
      availability: { isUp: (slot) => slot !== 3 },
    });
    expect(play(scenario, 6, ["wait", "delay"], script)).toMatchObject({
      system: "0|2|3|3|2|1",
      line: "up|up|down|up|up|up",
      leaving: "|#1||#2|#3|#4",
      wait: [0, 1, 2, 3],
      delay: [1, 3, 3, 4],
    });
  });

  it("steps names the session of each packet, and the state of Markov availability", () => {
    const arrivals = { process: "sessions", types: [{ starts: 1, length: 1 }] };
    const transitions = [
      [0, 1],
      [1, 0],
    ];
    const server = { time: 1, availability: { transitions, up: [0, 1] } };
    expect(steps(checkScenario({ arrivals, queue: { capacity: 1 }, server }), 1, 4)).toEqual({
      columns: ["slot", "system", "in service", "waiting", "line", "arrivals", "lost", "leaving"],
      rows: [
        ["1", "0", "", "", "down (state 0)", "#1/1", "", ""],
        ["2", "1", "#1/1", "", "up (state 1)", "#2/2", "", "#1/1"],
        ["3", "1", "#2/2", "", "down (state 0)", "#3/3", "", ""],
        ["4", "2", "#2/2", "#3/3", "up (state 1)", "", "#4/4", "#2/2"],
      ],
    });
  });
});

it("goes through a boundary in the order that the comment at the top of the slot kernel states", () => {
  const source = readFileSync(new URL("../../../src/simulation/slotted/kernel.ts", import.meta.url), "utf8");
  const documented = [...source.matchAll(/^ \* \d+\. `(\w+)`/gm)].map(([, call]) => call);
  const calls: string[] = [];
  const observer = new SlottedObserver();
  for (const call of ["admitted", "ended", "held", "started"]) observer[call] = () => calls.push(call);
  const model = checkScenario({ arrivals: { count }, server: { time: 1 } }) as SlottedModel;
  const streams = new Streams({ seed: 1, stage: "test", index: 0 });
  const overrides = { arrivals: scripted([1, 1]), observers: [observer] };
  const kernel = assembleSlotKernel(model, streams, new Recorders(model), overrides);
  kernel.advance(1);
  calls.length = 0;
  kernel.advance(2);
  expect(calls).toEqual(documented);
});
