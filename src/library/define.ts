/** Types for a scenario that is written in a program. Those of its keys are generated from the schema. */
import type {
  ChainScenario,
  ContentionScenario,
  EventScenario,
  NetworkScenario,
  SlottedScenario,
} from "../scenario/schema/types.js";

/** A scenario of any model. */
export type AnyModel = SlottedScenario | ContentionScenario | EventScenario | NetworkScenario | ChainScenario;

/** A scenario with `sweep` or `variants` gives many points. */
export type Many = { readonly sweep: object } | { readonly variants: object | string };

/** A scenario of which the model is not known, nor whether it has many points. */
export type ScenarioDefinition = AnyModel | (AnyModel & Many);

interface Models<S> {
  slotted: SlottedScenario;
  contention: ContentionScenario;
  event: S extends { chain: object } ? ChainScenario : EventScenario;
  network: NetworkScenario;
}

/**
 * Chooses the model as the reader does. Against one model, rather than a union of all, TypeScript refuses the keys of
 * the others, and its messages are short.
 */
type ModelOf<S> = S extends { model: infer Name extends string }
  ? Name extends keyof Models<S>
    ? Models<S>[Name]
    : AnyModel
  : S extends { stations: object }
    ? NetworkScenario
    : SlottedScenario;

type SweptKeys<S> =
  | (S extends { sweep: infer Axes } ? keyof Axes : never)
  | (S extends { find: { vary: infer Axes } } ? keyof Axes : never);

/** `T` without the need for any key, at any depth. */
type Incomplete<T> = { [Key in keyof T]?: IncompletePart<T[Key]> };
type IncompletePart<T> = T extends readonly unknown[] ? T : T extends object ? Incomplete<T> : T;

/** Variants, and a sweep or a search over keys rather than parameters, may supply keys that are otherwise required. */
type Expected<S> = S extends { variants: object | string }
  ? Incomplete<ModelOf<S>>
  : [Extract<SweptKeys<S>, `${string}.${string}` | keyof ModelOf<S>>] extends [never]
    ? ModelOf<S>
    : Incomplete<ModelOf<S>>;

/**
 * The first branch only lets TypeScript infer `S`: a constraint, `S extends AnyModel`, would let unknown keys pass. The
 * second is for an editor, which infers nothing from the value that it is completing.
 */
type Checked<S> = [S] extends [never] ? S : [keyof S] extends [never] ? AnyModel : Expected<S>;

/**
 * Gives back `scenario` as it is. An editor completes and explains its keys, and an unknown key or word does not compile.
 * Numbers and expressions are checked when it is run.
 *
 * @example
 * const link = defineScenario({ arrivals: { count: { dist: "poisson", mean: 0.3 } }, server: { time: 2 } });
 */
export function defineScenario<const S extends object>(scenario: Checked<S>): S {
  return scenario as S;
}
