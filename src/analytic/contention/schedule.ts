/** When roots occur and which slots serve a tree. The access mechanisms differ in nothing else. */
import { largest } from "../../numerics/matrix.js";
import type { Access, SpacedFrame, StaticFrame } from "../../scenario/model/model.js";

/** A `position` numbers the arrival slots of a frame. `workLeft` is the unfinished work, in slots, just after a root. */
export interface AccessSchedule {
  readonly positions: number;
  /** The slot of the first root. */
  readonly first: number;
  /** Whether trees queue for resolution slots, rather than have the channel to themselves. */
  readonly queued: boolean;
  /** The number of slots whose arrivals the next root takes. */
  gap(position: number, workLeft: number): number;
  /** The work that the next root finds. */
  backlog(position: number, workLeft: number): number;
  /** Any `workLeft` up to this much has the same effect on the next root. */
  slack(position: number): number;
  /** The slots from the end of a root to the end of the k-th resolution slot after it; 0 for k = 0. */
  end(position: number, k: number): number;
}

export type ChannelAccess = Exclude<Access, { mechanism: "single" }>;

export function spacingOf({ frame }: { readonly frame?: SpacedFrame }): SpacedFrame {
  return frame ?? { length: 1, distance: 1 };
}

export function scheduleOf(access: ChannelAccess): AccessSchedule {
  switch (access.mechanism) {
    case "static":
      return access.frame ? framed(access.frame) : periodicRoots(access.s as number, false, spacingOf({}));
    case "dynamic":
      return periodicRoots(access.s, true, spacingOf(access));
    default: {
      const { length, distance } = spacingOf(access);
      // Under free access the tree's own slots have taken all arrivals up to its last.
      const perSlot = access.mechanism === "free" ? length - distance : length;
      return {
        positions: 1,
        first: 0,
        queued: false,
        gap: (_, workLeft) => length + perSlot * workLeft,
        backlog: () => 0,
        slack: () => 0,
        end: (_, k) => distance * k,
      };
    }
  }
}

function periodicRoots(s: number, skipsIdleSlots: boolean, { length, distance }: SpacedFrame): AccessSchedule {
  return {
    positions: 1,
    first: 0,
    queued: true,
    gap: (_, workLeft) => length * ((skipsIdleSlots ? Math.min(workLeft, s) : s) + 1),
    backlog: (_, workLeft) => Math.max(0, workLeft - s),
    slack: () => (skipsIdleSlots ? 0 : s),
    end: (_, k) => (k === 0 ? 0 : Math.floor((k - 1) / s) * (s + 1) * length + (((k - 1) % s) + 1) * distance),
  };
}

function framed({ length, contention, arrival }: StaticFrame): AccessSchedule {
  const roots = new Set(arrival);
  const resolution = contention.filter((slot) => !roots.has(slot));
  const rootAt = (position: number): number => arrival[position] ?? arrival[0] + length;
  const before = arrival.map((root) => resolution.filter((slot) => slot < root).length);
  before.push(before[0] + resolution.length);
  const slack = (position: number): number => before[position + 1] - before[position];
  return {
    positions: arrival.length,
    first: arrival[0],
    queued: true,
    gap: (position) => rootAt(position + 1) - rootAt(position),
    backlog: (position, workLeft) => Math.max(0, workLeft - slack(position)),
    slack,
    end: (position, k) => {
      if (k === 0) return 0;
      const index = before[position] + k - 1;
      return Math.floor(index / resolution.length) * length + resolution[index % resolution.length] - arrival[position];
    },
  };
}

/** The longest gap that follows any root of the frame, if that root leaves `workLeft`. */
export function longestGap({ positions, gap }: AccessSchedule, workLeft: number): number {
  return largest(Float64Array.from({ length: positions }, (_, position) => gap(position, workLeft)));
}

/** One period of a channel that always has trees waiting. */
export interface Saturation {
  readonly gaps: readonly number[];
  readonly resolutionSlots: number;
}

export function saturationOf(access: Extract<Access, { mechanism: "static" | "dynamic" }>): Saturation {
  if (access.mechanism === "dynamic")
    return { gaps: [(access.s + 1) * spacingOf(access).length], resolutionSlots: access.s };
  const { s = 0, frame } = access;
  if (!frame) return { gaps: [s + 1], resolutionSlots: s };
  const schedule = framed(frame);
  return {
    gaps: frame.arrival.map((_, position) => schedule.gap(position, 0)),
    resolutionSlots: frame.contention.length - frame.arrival.length,
  };
}
