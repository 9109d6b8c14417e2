/** What Piscina loads in each thread. */
export { perform as default } from "./perform.js";

export async function loadSimulator(): Promise<void> {
  await import("../simulation/index.js");
}
