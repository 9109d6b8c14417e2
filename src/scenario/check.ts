/** The entry point of the reader: checks a scenario, given as plain data, and turns it into a `Model`. */

import { gather, MOST_PROBLEMS, ScenarioError } from "./error.js";
import type { Model } from "./model/model.js";
import type { EventSystem, System } from "./model/system.js";
import { applyOverrides, type Overrides } from "./overrides.js";
import { readChain } from "./read/chain.js";
import { readContention } from "./read/contention.js";
import type { Entry, Fields } from "./read/entry.js";
import { readEvent } from "./read/event.js";
import { type InertKeys, inertKeys, isSet } from "./read/inert-keys.js";
import { checkMeasureSpelling, readQuestions } from "./read/measures.js";
import { readNetwork } from "./read/network/index.js";
import { copyOf, type ReadingOptions, readRoot } from "./read/root.js";
import { readRun } from "./read/run.js";
import { withSchedule } from "./read/schedule/index.js";
import { enterScope, parameterValues } from "./read/scope.js";
import { readSlotted } from "./read/slotted.js";
import { checkTrace } from "./read/trace.js";
import { type COMMON, MODELS, SCENARIOS } from "./schema/scenario.js";
import { STATIONS_KEY } from "./suggest.js";
import type { Mapping } from "./text/plain.js";
import { valueAt } from "./text/plain.js";

export interface CheckOptions extends ReadingOptions {
  readonly overrides?: Overrides;
  /** Whether the caller supplies a queue discipline of its own, which takes the place of `queue.discipline`. */
  readonly customDiscipline?: boolean;
  /** Whether that discipline is told the work of each customer. */
  readonly disciplineUsesWork?: boolean;
  /** Is called with the keys that can have no effect, whether or not they are present. */
  readonly onInert?: (keys: InertKeys) => void;
  /** Whether a key that has no effect here has one in the rest of the design, and so needs no warning. */
  readonly mattersElsewhere?: (key: string) => boolean;
}

const OTHER_MODELS = {
  "model: slotted": SCENARIOS.slotted,
  "model: contention": SCENARIOS.contention,
  "model: event and a queue": SCENARIOS.event,
  "model: event and a chain": SCENARIOS.chain,
  "model: network": SCENARIOS.network,
};

/** Throws a `ScenarioError` with every mistake found. `input` is left as it is. */
export function checkScenario(input: unknown, options: CheckOptions = {}): Model {
  const scenario = copyOf(input, options.locate);
  const warnings = new Set<string>();
  const overridden = [...(options.overridden ?? []), ...applyOverrides(scenario, options.overrides ?? {})];
  const model = readRoot(scenario, { ...options, overridden }, warnings, (root) => {
    const read = readModel(root, options.customDiscipline ?? false);
    const contents = options.disciplineUsesWork ? withWorkShown(root, read) : read;
    if (root.reading.problems.length === 0) warnOfInertKeys(root, contents, options);
    const { samples, traceSummary } = root.reading;
    return { ...contents, ...(Object.keys(samples).length > 0 && { samples }), ...(traceSummary && { traceSummary }) };
  });
  return { ...model, scenario, warnings: [...warnings] };
}

type Contents = System & Pick<Model, "parameters" | "measures" | "distributions" | "expectations" | "run">;

function withWorkShown(root: Entry, contents: Contents): Contents {
  type Place = Pick<EventSystem, "queue" | "server">;
  const canShow = ({ queue, server }: Place): boolean => queue.discipline === "custom" && !server.batch;
  const shown = <Own extends Place>(own: Own): Own => ({ ...own, queue: { ...own.queue, usesWork: true } });
  if (contents.kind === "event" && canShow(contents)) return shown(contents);
  if (contents.kind === "network" && contents.stations.every(canShow))
    return { ...contents, stations: contents.stations.map(shown) };
  return root.fail(
    "the option disciplineUsesWork needs the option discipline, model: event or network, and customers served singly",
    "Leave it out.",
  );
}

function readModel(root: Entry, customDiscipline: boolean): Contents {
  const { sections, readSystem } = chooseModel(root, customDiscipline);
  for (const section of [sections.sweep, sections.variants]) section.forbid("only a single scenario can be run here");
  const parameters = enterScope(root);
  const inSlots = root.child("model").value !== "event" && root.child("model").value !== "network";
  root.reading.continuous = !inSlots;
  const { values, body, run } = gather({
    texts: () =>
      [sections.$schema, sections.title, sections.description].map((text) => text.optional(() => text.text())),
    values: () => parameterValues(root, parameters),
    body: () => {
      const plain = readSystemOrReport(readSystem, sections);
      const isScheduled = root.child("schedule").present && (plain.kind === "event" || plain.kind === "network");
      const system = isScheduled ? withSchedule(root, plain, parameters) : plain;
      checkTrace(root, system);
      return { system, ...readQuestions(sections, system) };
    },
    run: () => readRun(sections.run, inSlots, Object(root.child("arrivals").value).process === "trace"),
  });
  const { system, rare, ...questions } = body;
  return { ...system, ...questions, parameters: values, run: rare === undefined ? run : { ...run, rare } };
}

function warnOfInertKeys(
  { value, reading }: Entry,
  contents: Contents,
  { onInert, mattersElsewhere, customDiscipline }: CheckOptions,
): void {
  const inert = { ...inertKeys(contents, contents.run), ...reading.inert };
  const scenario = value as Mapping;
  // A discipline of the user's own is given all the parameters.
  const unused = customDiscipline ? [] : Object.keys(contents.parameters).filter((name) => !reading.used.has(name));
  const isScheduled = (name: string): boolean => valueAt(scenario, ["schedule", "values", name]) !== undefined;
  for (const name of unused)
    inert[`${isScheduled(name) ? "schedule.values" : "parameters"}.${name}`] =
      "nothing uses it. Write its name where its value belongs, or remove it.";
  onInert?.(inert);
  const warned = Object.entries(inert).filter(
    ([key, reason]) => reason && isSet(scenario, key) && !mattersElsewhere?.(key),
  );
  for (const [key, reason] of warned.slice(0, MOST_PROBLEMS)) reading.scope.warn(`${key}: has no effect: ${reason}`);
}

/** Reads the system. If that fails, misspelt measures are reported together with its mistakes. */
function readSystemOrReport(readSystem: () => System, sections: Fields<typeof COMMON>): System {
  try {
    return readSystem();
  } catch (error) {
    if (error instanceof ScenarioError) {
      sections.measures.reading.problems.push(...error.problems);
      checkMeasureSpelling(sections);
    }
    throw error;
  }
}

function chooseModel(
  root: Entry,
  customDiscipline: boolean,
): { sections: Fields<typeof COMMON>; readSystem: () => System } {
  const implied = root.keys().some((key) => STATIONS_KEY.test(key)) ? "network" : "slotted";
  const model = root.child("model").orElse(implied).choice(MODELS);
  if (model === "network") {
    const sections = root.fields(SCENARIOS.network, OTHER_MODELS);
    return { sections, readSystem: () => readNetwork(sections, customDiscipline) };
  }
  root
    .child("stations")
    .forbid(
      `makes a network, but the model is ${model}`,
      "Write model: network, whose time is continuous, or leave out model.",
    );
  if (model !== "event" || root.child("chain").present)
    root
      .child("schedule")
      .forbid(
        `cannot be used with ${model === "event" ? "a chain" : `model: ${model}`}`,
        "A schedule needs a queue in continuous time: write model: event, with arrivals and server.",
      );
  if (model === "slotted") {
    const sections = root.fields(SCENARIOS.slotted, OTHER_MODELS);
    return { sections, readSystem: () => readSlotted(sections, customDiscipline) };
  }
  if (model === "event" && !root.child("chain").present) {
    const sections = root.fields(SCENARIOS.event, OTHER_MODELS);
    return { sections, readSystem: () => readEvent(sections, customDiscipline) };
  }
  if (customDiscipline)
    root.fail(
      "this model has no queue, so it cannot use a discipline of your own",
      "Leave out the option discipline.",
      ["model"],
    );
  if (model === "event") {
    const sections = root.fields(SCENARIOS.chain, OTHER_MODELS);
    return { sections, readSystem: () => readChain(sections) };
  }
  const sections = root.fields(SCENARIOS.contention, OTHER_MODELS);
  return { sections, readSystem: () => readContention(sections) };
}
