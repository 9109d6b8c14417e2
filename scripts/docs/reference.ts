/** docs/reference.md, from the JSON Schema and the catalogue of measures. */

import * as z from "zod";
import { scenarioJsonSchema } from "../../src/scenario/index.js";
import { CATALOGUE } from "../../src/scenario/measures/catalogue.js";
import { AMONG, PARALLEL_STEP, TO_STEP } from "../../src/scenario/schema/network.js";
import { COMMON, SCENARIOS } from "../../src/scenario/schema/scenario.js";

type Kind = keyof typeof SCENARIOS;
type Row = readonly string[];

interface Schema {
  readonly description?: string;
  readonly default?: unknown;
  readonly const?: string;
  readonly enum?: readonly string[];
  readonly anyOf?: readonly Schema[];
  readonly items?: Schema;
  readonly additionalProperties?: Schema | boolean;
  readonly properties?: Readonly<Record<string, Schema>>;
  readonly required?: readonly string[];
  readonly definitions?: Readonly<Record<string, Schema>>;
}

const MODELS: Readonly<Record<Kind, readonly [title: string, introduction: string]>> = {
  slotted: ["The slotted model", "The default. [Its rules](models/slotted.md)."],
  contention: [
    "The contention model",
    "`model: contention`. [Its rules](models/contention.md). The keys under `arrivals` are those of the slotted model. " +
      "A `frame` has `contention` and `arrival` under static access, and else `distance`.",
  ],
  event: ["The event model", "`model: event`. [Its rules](models/event.md)."],
  network: [
    "Networks",
    "`model: network`. [Its rules](models/network.md). A station's `queue` and `server`, and `arrivals`, have the keys of the " +
      "event model and those below. A station also has the measures of the event model, as in `wait[db].p99`.",
  ],
  chain: ["Plain Markov chains", "`model: event`, with `chain`."],
};
const KINDS = Object.keys(SCENARIOS) as Kind[];
const KEY_HEADINGS = ["Key", "Default", "Meaning"];

const code = (text: unknown): string => `\`${text}\``;

function table(headings: Row, rows: readonly Row[]): string {
  const line = (cells: Row): string => `| ${cells.map((cell) => cell.replaceAll("|", "\\|")).join(" | ")} |`;
  return [headings, headings.map(() => "---"), ...rows].map(line).join("\n");
}

function meaningOf({ description = "", enum: choices }: Schema): string {
  // Markdown would read the brackets, braces and signs of an example.
  const text = description.replace(/\{.*\}|\S+[[(]\S*[\])]( [<>]= [\d.]*\d)?/g, code);
  return choices && !choices.every((choice) => text.includes(choice))
    ? `${text} One of ${choices.map(code).join(", ")}.`
    : text;
}

function keyRows({ properties = {}, required = [] }: Schema, prefix = "", wanted = (_key: string) => true): Row[] {
  return Object.entries(properties)
    .filter(([key]) => wanted(key))
    .flatMap(([key, schema]) => {
      const absent = required.includes(key) ? "required" : "";
      const own = [code(prefix + key), schema.default === undefined ? absent : code(schema.default), meaningOf(schema)];
      return [own, ...(key === "arrivals" ? [] : rowsWithin(schema, prefix + key))];
    });
}

/** A key that several forms of a section share is listed once for each meaning. */
function rowsWithin(schema: Schema, path: string): Row[] {
  if (schema.items) return rowsWithin(schema.items, `${path}[]`);
  if (path === "stations") return stationRows(schema.additionalProperties as Schema);
  return schema.anyOf?.flatMap((form) => rowsWithin(form, path)) ?? keyRows(schema, `${path}.`);
}

/** The keys of a station that the event model does not have. */
function stationRows(station: Schema): Row[] {
  const isInherited = ([key]: Row): boolean => /^`stations\.NAME\.(queue|server)\.(?!whenFull)/.test(key);
  return keyRows(station, "stations.NAME.").filter((row) => !isInherited(row));
}

/** The keys of `path`, and of the forms that steps and routes take. */
function stepRows({ properties }: Schema): Row[] {
  const rowsOf = (form: z.ZodType, prefix: string): Row[] =>
    keyRows(z.toJSONSchema(form, { io: "input" }) as Schema, prefix);
  const path = keyRows(properties?.arrivals.anyOf?.[0] ?? {}, "arrivals.", (key) => key === "path");
  return [...path, ...rowsOf(TO_STEP, "STEP."), ...rowsOf(PARALLEL_STEP, "STEP."), ...rowsOf(AMONG, "ROUTE.")];
}

/** Forms that the key `tag` tells apart: a row for each, followed by its own keys. Keys that all share come last. */
function formRows(forms: readonly Schema[], tag: string, prefix: string): Row[] {
  const rowsOf = (form: Schema): Row[] => keyRows(form, prefix, (key) => key !== tag);
  const isShared = (row: Row): boolean => forms.every((form) => rowsOf(form).some((it) => `${it}` === `${row}`));
  const own = forms.flatMap((form) => {
    const name = form.properties?.[tag] ?? {};
    const title = name.const ? code(`${prefix}${tag}: ${name.const}`) : `Without ${code(prefix + tag)}`;
    const heading = [`**${title}**`, name.default ? "default" : "", meaningOf(name)];
    return [heading, ...rowsOf(form).filter((row) => !isShared(row))];
  });
  const shared = rowsOf(forms[0]).filter(isShared);
  return shared.length > 0 ? [...own, ["**All of them**", "", ""], ...shared] : own;
}

function measureRows(kind: Kind | "station", type: "quantity" | "scalar"): Row[] {
  const rows = [...CATALOGUE.values()]
    .filter((entry) => entry.type === type && entry.models[kind])
    .map(({ name, unit, meaning, models }) => {
      const needs = models[kind]?.map(({ text }) => text).join("; ") ?? "";
      const suffix = kind === "station" ? "[NAME]" : name === "answeredWithin" ? "(t)" : "";
      return [code(name + suffix), unit, meaning, needs];
    });
  return kind === "network" ? [...rows, ...measureRows("station", type)] : rows;
}

function modelSection(kind: Kind, schema: Schema): string[] {
  const [title, introduction] = MODELS[kind];
  const processes = kind === "contention" || kind === "network" ? undefined : schema.properties?.arrivals?.anyOf;
  const keys = keyRows(schema, "", (key) => key !== "model" && !(key in COMMON.shape));
  const [quantities, scalars] = [measureRows(kind, "quantity"), measureRows(kind, "scalar")];
  return [
    `## ${title}`,
    introduction,
    table(KEY_HEADINGS, kind === "network" ? [...keys, ...stepRows(schema)] : keys),
    ...(processes ? [table(KEY_HEADINGS, formRows(processes, "process", "arrivals."))] : []),
    table(["Quantity", "Unit", "Meaning", "Needs"], quantities),
    ...(scalars.length > 0 ? [table(["Scalar", "Unit", "Meaning", "Needs"], scalars)] : []),
  ];
}

export function referencePage(): string {
  const { anyOf: models = [], definitions = {} }: Schema = scenarioJsonSchema();
  const families = definitions.distribution.anyOf?.filter((form) => form.properties) ?? [];
  const common = keyRows(models[0], "", (key) => key in COMMON.shape);
  const sections = ["Every model", "Distributions", ...KINDS.map((kind) => MODELS[kind][0])];
  return [
    "# Keys and measures",
    "[The scenario language](scenarios.md) says how to write expressions and the names of measures. " +
      "A key marked required is so wherever its section is present.",
    sections.map((title) => `[${title}](#${title.toLowerCase().replaceAll(" ", "-")})`).join(" · "),
    "## Every model",
    table(KEY_HEADINGS, common),
    "## Distributions",
    table(KEY_HEADINGS, formRows(families, "dist", "")),
    ...KINDS.flatMap((kind, index) => modelSection(kind, models[index])),
  ].join("\n\n");
}
