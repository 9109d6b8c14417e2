import type { MatrixRows } from "../../scenario/model/model.js";
import { chainTimescale } from "../timescales.js";

/** The mean time of the slowest transition that a chain with these rates needs to reach its states from `start`. */
export function switchingTimescale(rates: MatrixRows, start: number): number {
  const fastest = rates.reduce((most, row) => row.reduce((rest, rate) => Math.max(rest, rate), most), 0);
  if (fastest === 0) return 0;
  const swapped = (state: number): number => (state === 0 ? start : state === start ? 0 : state);
  const scaled = rates.map((row, from) => row.map((_, to) => rates[swapped(from)][swapped(to)] / fastest));
  return chainTimescale(scaled) / fastest;
}
