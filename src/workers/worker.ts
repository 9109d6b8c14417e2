/** What Piscina loads in each thread. */
export { perform as default } from "./perform.js";

export async function loadSolvers(): Promise<void> {
  await import("../analytic/index.js");
}
