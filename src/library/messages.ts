/** What passes between a page and the worker that leads its studies. */
import type { Job } from "../jobs.js";
import type { Progress } from "../result.js";
import { type Problem, ScenarioError } from "../scenario/error.js";
import { Interrupted, Unstable } from "../study/errors.js";
import type * as Calls from "./local-calls.js";
import type { LogOptions, Options } from "./options.js";

export type CallName = keyof typeof Calls;

export interface Call {
  readonly id: number;
  readonly name: CallName;
  readonly scenario: object;
  readonly options: Omit<Options & LogOptions, "signal" | "onProgress" | "onNotice">;
  readonly wantsProgress: boolean;
  readonly isAborted: boolean;
}

/** The same script leads studies and carries out their jobs. */
export type Request = Call | { readonly abort: number } | { readonly script: Blob } | { readonly job: Job };

/** Of a report of progress, only the fields that changed are sent, since a result may be large. */
export type Reply = { readonly id: number } & (
  | { readonly progress: Partial<Progress> }
  | { readonly value: unknown }
  | { readonly failure: Failure }
);

/** An error loses its class and its own fields on the way. */
type Failure =
  | { readonly problems: readonly Problem[] }
  | Pick<Unstable, "message" | "load" | "warnings">
  | { readonly result: unknown }
  | { readonly error: unknown };

export function failureOf(error: unknown): Failure {
  if (error instanceof ScenarioError) return { problems: error.problems };
  if (error instanceof Unstable) return { message: error.message, load: error.load, warnings: error.warnings };
  return error instanceof Interrupted ? { result: error.result } : { error };
}

export function errorOf(failure: Failure): unknown {
  if ("problems" in failure) return new ScenarioError(failure.problems);
  if ("load" in failure) return new Unstable(failure.message, failure.load, failure.warnings);
  return "result" in failure ? new Interrupted(failure.result) : failure.error;
}
