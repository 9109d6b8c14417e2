import type { Job } from "../jobs.js";

/**
 * The model's features and distribution families, without their numbers. Jobs of one shape use the same JavaScript
 * classes, so code that V8 has optimised for one of them stays fast for the others.
 * Undefined for a job that runs no kernel.
 */
export function shapeOf(job: Job): string | undefined {
  if (job.type === "solve") return undefined;
  const { scenario, parameters, measures, distributions, expectations, run, warnings, ...structure } = job.model;
  return JSON.stringify([structure, job.type === "simulate" ? job.discipline : job.target], withoutNumbers);
}

function withoutNumbers(key: string, value: unknown): unknown {
  // The values of the intervals may fill megabytes, and have the families of the keys beside them.
  if (key === "scheduled" || key === "schedule") return Object.keys(value ?? {});
  const numbers = ArrayBuffer.isView(value) || (Array.isArray(value) && typeof value[0] === "number");
  return numbers || typeof value === "number" ? 0 : value;
}
