/** What `slotq fit` finds. Times are in the scenario's `unit`. */
import type { Estimate } from "./result.js";

export interface TraceStatistics {
  customers: number;
  /** From the first arrival to the last. */
  duration: number;
  rate: number;
  gaps: {
    /** The variance over the squared mean: 1 for Poisson arrivals. */
    scv: number;
    /** Of neighbours: 0 for renewal arrivals. */
    correlation: number;
    longest: number;
    /** The share that are 0. */
    ties: number;
  };
  /** Arrivals counted in windows of several lengths. `dispersion` is variance over mean: 1 for Poisson arrivals. */
  windows: { length: number; dispersion: number; peakRate: number }[];
}

export interface Fit {
  name: string;
  /** As a scenario writes them. */
  arrivals: Record<string, unknown>;
  /** The mean delay in the long run; `null` with a `reason` if there is none. */
  delay: Estimate | null;
  reason?: string;
  /** Over the replay's. */
  ratio: number | null;
  /** Present if the delay comes from a simulation that fell short. */
  warnings?: string[];
}

export interface FitResult {
  format: number;
  version: string;
  /** `null` for `arrivals.times`. */
  file: string | null;
  traffic: TraceStatistics;
  /** Whether the service time is made up, for want of one. */
  placeholder: boolean;
  /** Whether a law of independent draws stands in for service times that came from columns. */
  fittedService: boolean;
  replay: { load: number | null; delay: Estimate | null };
  /** The simplest first. */
  fits: Fit[];
  /** The name of the fit in `scenario`. */
  best: string;
  /** Whether its delay is within a factor of `tolerance` of the replay's. */
  good: boolean;
  tolerance: number;
  scenario: Record<string, unknown>;
  warnings: string[];
}
