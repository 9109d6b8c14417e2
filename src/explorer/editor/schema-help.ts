/** What the schema says of a place in a scenario: its keys, its words, and what they mean. */
import { schema } from "../../index.js";
import { ITEM } from "./place.js";

interface Schema {
  readonly $ref?: string;
  readonly description?: string;
  readonly default?: unknown;
  readonly const?: unknown;
  readonly enum?: readonly unknown[];
  readonly type?: string;
  readonly anyOf?: readonly Schema[];
  readonly oneOf?: readonly Schema[];
  readonly allOf?: readonly Schema[];
  readonly properties?: Readonly<Record<string, Schema>>;
  readonly additionalProperties?: Schema | boolean;
  readonly required?: readonly string[];
  readonly items?: Schema;
  readonly definitions?: Readonly<Record<string, Schema>>;
}

interface Help {
  readonly name: string;
  readonly meaning: string;
}

let root: Schema | undefined;

/** The keys that may be added at `path`. `scenario` is what has been written so far, and chooses among the forms. */
export function keysAt(path: readonly string[], scenario: unknown): Help[] {
  const { forms, value } = formsAt(path, scenario);
  const all = forms.flatMap(({ properties = {} }) => Object.entries(properties));
  const names = new Set(all.map(([name]) => name).filter((name) => !Object.hasOwn(Object(value), name)));
  return [...names].map((name) => ({
    name,
    meaning: meaningOf(all.filter(([own]) => own === name).map(([, it]) => it)),
  }));
}

/** The words that the key at `path` may hold. */
export function wordsAt(path: readonly string[], scenario: unknown): Help[] {
  const words = formsAt(path, scenario).forms.flatMap((form) =>
    wordsOf(form).map((word): [string, string] => [String(word), (form.enum ? "" : form.description) ?? ""]),
  );
  return [...new Map(words.reverse())].map(([name, meaning]) => ({ name, meaning }));
}

/** Empty for a key that the schema does not name, such as a parameter. */
export function meaningAt(path: readonly string[], scenario: unknown): string {
  const key = path.at(-1) ?? "";
  const { forms } = formsAt(path.slice(0, -1), scenario);
  return meaningOf(forms.flatMap((form) => ownSchema(form, key) ?? []));
}

function meaningOf(schemas: readonly Schema[]): string {
  const meanings = new Set(schemas.map((own) => formsOf(own).find(({ description }) => description)?.description));
  // A key that chooses a form, such as `dist`, has a meaning for each of its words.
  const words = schemas.flatMap(wordsOf);
  if (meanings.size > 1 && words.length > 1) return `One of: ${[...new Set(words)].join(", ")}.`;
  const [meaning = ""] = meanings;
  const usual = schemas[0]?.default;
  return usual === undefined || typeof usual === "object" ? meaning : `${meaning} The default is ${usual}.`;
}

function formsAt(path: readonly string[], scenario: unknown): { forms: Schema[]; value: unknown } {
  root ??= schema() as Schema;
  let value = scenario;
  let forms = formsOf(root);
  for (const key of path) {
    // What is written must not rule out the other words of a key that chooses the form.
    const chooses = forms.some((form) => ownSchema(form, key)?.const !== undefined);
    const inner = (chooses ? forms : fitting(forms, value)).flatMap((form) => {
      const any = key === ITEM ? form.items : form.additionalProperties;
      return ownSchema(form, key) ?? (typeof any === "object" ? any : []);
    });
    forms = inner.flatMap(formsOf);
    value = Object(value)[key];
  }
  return { forms: fitting(forms, value), value };
}

function ownSchema({ properties = {} }: Schema, key: string): Schema | undefined {
  return Object.hasOwn(properties, key) ? properties[key] : undefined;
}

/** The schema itself, and all the alternatives and references within it. */
function formsOf(own: Schema): Schema[] {
  const referred = own.$ref && root?.definitions?.[own.$ref.replace("#/definitions/", "")];
  const inner = [...(own.anyOf ?? []), ...(own.oneOf ?? []), ...(own.allOf ?? []), ...(referred ? [referred] : [])];
  return [own, ...inner.flatMap(formsOf)];
}

/** The forms that have all the keys that are written, with the same words; or, if there is none, all forms. */
function fitting(forms: Schema[], value: unknown): Schema[] {
  const entries = Object.entries(Object(value));
  const allows = (form: Schema, [key, own]: [string, unknown]): boolean => {
    const inner = ownSchema(form, key);
    if (!inner) return typeof form.additionalProperties === "object";
    return inner.const === undefined || inner.const === own || own === null;
  };
  const found = forms.filter((form) => entries.every((entry) => allows(form, entry)));
  return typeof value === "object" && !Array.isArray(value) && found.length > 0 ? found : forms;
}

function wordsOf(form: Schema): readonly unknown[] {
  return form.enum ?? (form.const !== undefined ? [form.const] : form.type === "boolean" ? [true, false] : []);
}
