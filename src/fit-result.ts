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
    /** The correlation of consecutive gaps: 0 for renewal arrivals. */
    correlation: number;
    longest: number;
    /** The share of the gaps that are 0. */
    ties: number;
  };
  /** Arrivals counted in windows of several lengths. `dispersion` is variance over mean: 1 for Poisson arrivals. */
  windows: { length: number; dispersion: number; peakRate: number }[];
}

export interface Fit {
  name: string;
  /** The fitted process, in the form of a scenario's `arrivals`. */
  arrivals: Record<string, unknown>;
  /** The mean delay in the long run; `null` with a `reason` if there is none. */
  delay: Estimate | null;
  reason?: string;
  /** This mean delay divided by that of the replayed trace. */
  ratio: number | null;
  /** Present if the delay comes from a simulation that was too short. */
  warnings?: string[];
}

export interface FitResult {
  format: number;
  version: string;
  /** `null` for `arrivals.times`. */
  file: string | null;
  traffic: TraceStatistics;
  /** Whether the service time is a placeholder, because the user gave none. */
  placeholder: boolean;
  /** Whether service times computed from the trace's columns were replaced by a fitted distribution. */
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
