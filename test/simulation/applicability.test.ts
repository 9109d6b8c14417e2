/** A model with a feature that a simulator does not name is declined, never simulated as if the feature were absent. */
import { describe, expect, it } from "vitest";
import { checkScenario } from "../../src/scenario/index.js";
import { contentionFastKernel } from "../../src/simulation/contention/fast-path/index.js";
import { ReplicationContext } from "../../src/simulation/event/context.js";
import { eventFastKernel } from "../../src/simulation/event/fast-path.js";
import { horizon, replicate, steps } from "../../src/simulation/index.js";
import { Streams } from "../../src/simulation/random/streams.js";
import { Recorders } from "../../src/simulation/recorders/recorders.js";
import { slottedFastKernel } from "../../src/simulation/slotted/fast-path/index.js";
import { targetOf } from "../../src/simulation/splitting/target.js";

const replication = { seed: 1, stage: "test", index: 0, warmup: 0, length: 100 };
const counts = { count: { dist: "poisson", mean: 0.3 } };
const trace = { process: "trace", times: [0, 1, 2, 10] };
const slotted = { arrivals: counts, server: { time: 2 } };
const event = { model: "event", arrivals: { process: "poisson", rate: 0.3 }, server: { time: 2 } };
const contention = { model: "contention", arrivals: counts, access: { mechanism: "static", s: 2 } };
const transitions = [
  [0.5, 0.5],
  [0.2, 0.8],
];

/** Each way to give a checked model an unknown feature, with the name by which that feature is reported. */
const UNKNOWN = [
  ["queue.discipline: fair", (model) => ({ ...model, queue: { ...model.queue, discipline: "fair" } })],
  ["queue.colour", (model) => ({ ...model, queue: { ...model.queue, colour: true } })],
  ["weather", (model) => ({ ...model, weather: [{ from: 0, rain: 2 }] })],
] as const;

describe.each(UNKNOWN)("a model with %s", (feature, withFeature) => {
  it.each([
    ["slotted", slotted],
    ["event", event],
    ["contention", contention],
    ["chain", { model: "event", chain: { transitions } }],
    ["slotted replay", { ...slotted, arrivals: trace }],
    ["event replay", { ...event, arrivals: trace }],
    ["contention replay", { ...contention, arrivals: trace }],
  ])("is refused by the %s simulator, which names the feature", (_, scenario) => {
    const model = checkScenario(scenario);
    // Where a model has no queue, the queue itself is the unknown feature.
    const named = "queue" in model ? feature : feature.split(".")[0];
    for (const run of [horizon, (one) => replicate(one, replication), (one) => steps(one, 1, 5)]) {
      expect(run(model)).toBeDefined();
      expect(() => run(withFeature(model))).toThrow(`the ${model.kind} simulator does not handle ${named}`);
    }
  });

  it.each([
    ["slotted", slotted, (...parts) => slottedFastKernel(...parts, {}, 1e6)],
    ["event", event, (...parts) => eventFastKernel(new ReplicationContext(...parts))],
    ["contention", contention, contentionFastKernel],
  ])("is declined by the %s fast path", (_, scenario, fastKernel) => {
    const kernelOf = (model) => fastKernel(model, new Streams(replication), new Recorders(model));
    const model = checkScenario(scenario);
    expect(kernelOf(model)).toBeDefined();
    expect(kernelOf(withFeature(model))).toBeUndefined();
  });

  it.each([
    ["slotted", slotted],
    ["event", event],
  ])("is declined by %s splitting, which names the feature", (_, scenario) => {
    const model = checkScenario({ ...scenario, measures: ["P(system>20)"] });
    const measure = model.measures.find(({ named }) => named);
    expect(targetOf(model, measure)).toMatchObject({ name: "system" });
    expect(targetOf(withFeature(model), measure)).toBe(`it does not handle ${feature}`);
  });
});

it.each([
  [/slotted and event queues only/, contention, false],
  [/discipline of your own/, slotted, true],
  [/a trace fixes the arrivals/, { ...event, arrivals: trace }, false],
  [/needs a steady state/, { ...event, observe: { time: 5 } }, false],
  [/needs a steady state/, { ...event, observe: { customer: 5 }, server: { time: "1 + customer" } }, false],
  [/fixed by their phases/, { ...event, arrivals: { process: "periodic", sources: 2, period: 7 } }, false],
  [/from customer to customer/, { ...event, server: { time: "1 + 1 / (1 + customer)" } }, false],
])("splitting explains a known obstacle: %s", (reason, scenario, customDiscipline) => {
  const model = checkScenario(scenario, { customDiscipline });
  expect(targetOf(model, model.measures[0])).toMatch(reason);
});
