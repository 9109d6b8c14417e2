/** Holds the network kernel to the reference, draw for draw, and to laws that hold on every path. */
import fc from "fast-check";
import { expect, it } from "vitest";
import { checkScenario } from "../../../src/scenario/index.js";
import type { EventModel, NetworkModel } from "../../../src/scenario/model/model.js";
import { subjectOf } from "../../../src/scenario/model/network.js";
import { log, replicate } from "../../../src/simulation/index.js";
import { classScenarios } from "../../generators/classes.js";
import { eventScenarios } from "../../generators/event.js";
import { markovianNetworks, tiedNetworks } from "../../generators/network.js";
import { tiedScenarios } from "../../generators/ties.js";
import { END, WINDOW, withMeasures } from "../event/reference/difference.js";
import { kernelPath } from "../event/reference/kernel.js";
import { sum } from "../event/reference/time.js";
import { differenceOf } from "./difference.js";
import { networkPath } from "./kernel.js";

const isTrace = ({ arrivals }): boolean => arrivals.process === "trace";

it.each([
  ["many simultaneous events", tiedNetworks(), 30],
  ["times of phase type", markovianNetworks(), 6],
])("gives every visit the reference's fate, and every measure its value: %s", (_name, scenarios, numRuns) => {
  // The kernel leaves out what no measure needs, so most paths have only a few measures.
  const property = fc.property(scenarios, fc.nat(), fc.constantFrom(1, 7, 11), (scenario, seed, every) => {
    const model = withMeasures<NetworkModel>(scenario, (index) => (index + seed) % every === 0);
    for (const own of [seed, seed + 1]) {
      const path = networkPath(model, own);
      fc.pre(path !== undefined);
      expect(differenceOf(model, own, path)).toBeUndefined();
    }
  });
  fc.assert(property, { seed: 1, numRuns, unbiased: true });
});

it("gives a network of one station the path and the tallies of the event model", () => {
  const atStation = (key: string): string =>
    key === "batchDelay" ? key : key.includes("[") ? key.replace("[", "[only,") : key.replace(/^\w+/, "$&[only]");
  const scenarios = fc.oneof(eventScenarios(), classScenarios(), tiedScenarios());
  const property = fc.property(scenarios, fc.nat(), ({ arrivals, queue, server }, seed) => {
    const single = withMeasures<EventModel>({ model: "event", arrivals, queue, server }, () => true);
    const subjects = single.measures.map(subjectOf);
    const measures = subjects.map((one) => atStation(one.key) + ("fraction" in one ? "" : ".mean"));
    const network = checkScenario({ arrivals, stations: { only: { queue, server } }, measures }) as NetworkModel;
    const [expected, actual] = isTrace(single)
      ? [single, network].map((model) => replicate(model, { seed, stage: "test", index: 0, warmup: 0, length: 0 }))
      : [kernelPath(single, seed, WINDOW, END), networkPath(network, seed)];
    for (const [number, { left }] of (actual.ends ?? []).entries()) expect(left).toBe(expected.fates[number]?.at);
    const meanOf = ({ quantities, scalars }, key: string): number =>
      quantities[key]?.mean ?? (scalars[key].numerator / scalars[key].denominator || 0);
    for (const { key } of subjects) expect(meanOf(actual, atStation(key)), key).toBeCloseTo(meanOf(expected, key), 9);
  });
  fc.assert(property, { seed: 3, numRuns: 12, unbiased: true });
});

it("keeps Little's law at each station and from end to end, and gives back the tallies from its log", () => {
  const property = fc.property(tiedNetworks().filter(isTrace), fc.nat(), (scenario, seed) => {
    const names = Object.keys(scenario.stations);
    const measures = names.flatMap((name) =>
      ["system[].mean", "wait[].mean", "delay[].mean", "loss[]", "abandonment[]"].map((key) =>
        key.replace("[]", `[${name}]`),
      ),
    );
    const model = checkScenario({ ...scenario, measures }) as NetworkModel;
    const path = networkPath(model, seed, "steps");
    fc.pre(path !== undefined && !path.deadlock);
    const { quantities, scalars, ends } = path;
    const expectSum = (key: string, values: number[], weight = values.length): void =>
      expect(quantities[key].mean * weight, key).toBeCloseTo(sum(values), 7);
    const span = scalars.throughput.denominator;
    const stays = ends.map(({ left }, row) => left - scenario.arrivals.times[row]);
    expectSum("system", stays, span);
    expectSum(
      "delay",
      stays.filter((_, row) => ends[row].fate === "served"),
    );

    const all = [...log(model, seed, Infinity)];
    for (const name of names) {
      const rows = all.filter(({ station, fate }) => station === name && fate !== "retried");
      const staysOf = (...fates: string[]): number[] =>
        rows.filter(({ fate }) => fates.includes(fate)).map(({ arrival, end }) => end - arrival);
      expectSum(
        `system[${name}]`,
        rows.map(({ arrival, end }) => end - arrival),
        span,
      );
      expectSum(
        `wait[${name}]`,
        rows.flatMap(({ arrival, start }) => (start === null ? [] : start - arrival)),
      );
      expectSum(`delay[${name}]`, staysOf("served", "collided"));
      expect(scalars[`loss[${name}]`].numerator).toBe(staysOf("refused", "collided").length);
      expect(scalars[`abandonment[${name}]`].numerator).toBe(staysOf("abandoned").length);
    }
  });
  fc.assert(property, { seed: 4, numRuns: 8, unbiased: true });
});
