/** The schema of a scenario as TypeScript declarations, which import nothing, so that a user needs no types of zod. */
import * as z from "zod";
import * as arrivals from "../../src/scenario/schema/arrivals.js";
import * as design from "../../src/scenario/schema/design.js";
import * as distribution from "../../src/scenario/schema/distribution.js";
import * as network from "../../src/scenario/schema/network.js";
import * as scenario from "../../src/scenario/schema/scenario.js";
import * as schedule from "../../src/scenario/schema/schedule.js";
import * as station from "../../src/scenario/schema/station.js";

type Schema = z.core.$ZodType;

const HEADER = `// Written by \`npm run docs\` from the schemas in this folder; do not edit.

/** A mapping whose keys are the user's own names. */
type ByName<Value> = { readonly [name: string]: Value };

/** Rules out the keys of the other forms that a value may take, so that a misspelt form does not pass for another. */
type Without<Keys extends string> = { readonly [Key in Keys]?: never };
`;

/** A variant may be called `file`. Every other key that selects a form is refused as a name. */
const ALSO_A_NAME = "file";

const pascalCase = (name: string): string =>
  name.toLowerCase().replace(/(?:^|[-_])(\w)/g, (_, letter) => letter.toUpperCase());

/**
 * A type is named after its constant: EVENT_QUEUE gives EventQueue, and DISTRIBUTIONS.poisson gives PoissonDistribution.
 * The key is the schema's `def`, which `describe` hands on to the copy that it makes.
 */
const NAMES = new Map<object, string>(
  [scenario, arrivals, design, distribution, network, schedule, station]
    .flatMap((module) => Object.entries(module))
    .flatMap(([name, value]): [string, unknown][] =>
      value instanceof z.ZodType
        ? [[name, value]]
        : Object.entries(value).map(([key, own]) => [`${key}_${name.replace(/(?<!ARRIVAL)S$/, "")}`, own]),
    )
    .flatMap(([name, value]) => (value instanceof z.ZodObject ? [[value.def, pascalCase(name)] as const] : []))
    // A schema with several names keeps the shortest.
    .sort(([, a], [, b]) => b.length - a.length),
);

const mayBeAbsent = (field: Schema): boolean => field instanceof z.ZodOptional || field instanceof z.ZodDefault;

const requiredKeys = ({ shape }: z.ZodObject): string[] => Object.keys(shape).filter((key) => !mayBeAbsent(shape[key]));

const quoted = (words: Iterable<unknown>): string => [...new Set(words)].map((it) => JSON.stringify(it)).join(" | ");

/** The `id` of a schema that has one, or of the schema that it is a described copy of. */
function idOf(schema?: Schema): string | undefined {
  const id = schema && (z.globalRegistry.get(schema)?.id ?? idOf(schema._zod.parent));
  return id === "number" ? "numeric" : id;
}

/** The alternatives of a union, with the unions within it opened. */
function formsOf(schema: Schema): Schema[] {
  if (schema instanceof z.ZodLazy) return formsOf(schema.unwrap());
  return schema instanceof z.ZodUnion && idOf(schema) !== "numeric" ? schema.options.flatMap(formsOf) : [schema];
}

class Declarations {
  /** The text of each alias, and the members of each interface, by name. */
  private readonly aliases = new Map<string, string>();
  private readonly interfaces = new Map<string, string[]>();

  typeOf(schema: Schema): string {
    if (schema instanceof z.ZodOptional || schema instanceof z.ZodDefault) return this.typeOf(schema.unwrap());
    const id = idOf(schema);
    if (id !== undefined) return this.alias(pascalCase(id), schema);
    if (schema instanceof z.ZodObject) return this.interface(schema);
    if (schema instanceof z.ZodUnion) return this.union(schema.options);
    if (schema instanceof z.ZodRecord) return `ByName<${this.typeOf(schema.valueType)}>`;
    if (schema instanceof z.ZodLiteral) return quoted(schema.values);
    if (schema instanceof z.ZodEnum) return quoted(schema.options);
    if (schema instanceof z.ZodArray) {
      const item = this.typeOf(schema.element);
      return `readonly ${item.includes(" ") ? `(${item})` : item}[]`;
    }
    const { type } = schema._zod.def;
    if (["string", "number", "boolean", "null", "unknown"].includes(type)) return type;
    throw new Error(`scripts/docs/scenario-types.ts cannot yet write a schema of the type ${type}`);
  }

  /** An interface extends the largest other one whose members it has, so that most keys are written only once. */
  text(): string {
    const all = [...this.interfaces].sort(([, a], [, b]) => b.length - a.length);
    const interfaces = [...this.interfaces].map(([name, members]) => {
      const [base, inherited = []] =
        all.find(([, other]) => other.length < members.length && other.every((it) => members.includes(it))) ?? [];
      const own = members.filter((member) => !inherited.includes(member));
      return `export interface ${name}${base ? ` extends ${base}` : ""} {\n${own.join("")}}\n`;
    });
    return [HEADER, ...this.aliases.values(), ...interfaces].join("\n");
  }

  private alias(name: string, schema: Schema): string {
    if (this.aliases.has(name)) return name;
    // An alias may refer to itself.
    this.aliases.set(name, "");
    let original = schema;
    while (idOf(original._zod.parent) !== undefined) original = original._zod.parent as Schema;
    const forms = name === "Numeric" ? (original as z.ZodUnion).options : formsOf(original);
    const comment = `/** ${z.globalRegistry.get(original)?.description} */`;
    this.aliases.set(name, `${comment}\nexport type ${name} =\n  | ${this.union(forms, "\n  | ")};\n`);
    return name;
  }

  private interface(schema: z.ZodObject): string {
    const name = NAMES.get(schema.def);
    if (name === undefined) throw new Error(`export the schema with the keys ${Object.keys(schema.shape)}, to name it`);
    if (this.interfaces.has(name)) return name;
    const members: string[] = [];
    this.interfaces.set(name, members);
    for (const [key, field] of Object.entries<z.ZodType>(schema.shape)) {
      const byDefault = field instanceof z.ZodDefault ? ` @default ${JSON.stringify(field.def.defaultValue)}` : "";
      const comment = `/** ${field.description ?? (field as z.ZodOptional<z.ZodType>).unwrap().description}${byDefault} */`;
      members.push(`  ${comment}\n  readonly ${key}${mayBeAbsent(field) ? "?" : ""}: ${this.typeOf(field)};\n`);
    }
    return name;
  }

  /**
   * TypeScript allows a key that any member of a union has, unless a word such as `dist` rules that member out. And since
   * any text may be an expression, `{ dist: "poison" }` would pass for a mapping by class.
   */
  private union(options: readonly Schema[], separator = " | "): string {
    const objects = options.flatMap(formsOf).filter((form) => form instanceof z.ZodObject);
    const types = options.map((option) => {
      const type = this.typeOf(option);
      const without = (keys: string[]): string => (keys.length > 0 ? `(${type} & Without<${quoted(keys)}>)` : type);
      if (option instanceof z.ZodRecord) {
        const selectors = objects.map((form) => requiredKeys(form)[0]).filter((key) => key !== undefined);
        const asName = `(${type} & { readonly ${ALSO_A_NAME}: ByName<unknown> | null })`;
        return selectors.includes(ALSO_A_NAME) ? `${without(selectors)}${separator}${asName}` : without(selectors);
      }
      // TypeScript explains a mistake in a list by the member that is most like it, which would otherwise be a mapping.
      if (option instanceof z.ZodArray && option.element instanceof z.ZodLazy)
        return `${type}${separator}${type.replace("readonly ", "")}`;
      if (!(option instanceof z.ZodObject) || Object.values(option.shape).some((it) => it instanceof z.ZodLiteral))
        return type;
      return without(objects.flatMap(({ shape }) => Object.keys(shape)).filter((key) => !(key in option.shape)));
    });
    // Of the members that are equally like a faulty value, TypeScript 5 explains the last, so the default form goes there.
    const isMarked = (type: string): number => Number(type.startsWith("("));
    return [...new Set(types)].sort((a, b) => isMarked(a) - isMarked(b)).join(separator);
  }
}

export function scenarioTypes(): string {
  const declarations = new Declarations();
  for (const schema of [...Object.values(scenario.SCENARIOS), scenario.COMMON]) declarations.typeOf(schema);
  return declarations.text();
}
