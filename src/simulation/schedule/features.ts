import type { Feature } from "../../scenario/model/features.js";

/** The features of a schedule that the general kernel accounts for, also with a trace. */
// biome-ignore format: a list
export const SCHEDULE_FEATURES: readonly Feature[] = [
  "schedule", "scheduledRate", "scheduledCapacity", "scheduledJoin", "scheduledCount", "scheduledSpeed", "scheduledTime", "scheduledRoute",
];
