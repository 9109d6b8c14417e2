/** The axis of time under a schedule: the labels of its intervals, at round times of the clock. */
import type { IntervalResult, Result } from "../../../result.js";
import { roundStep } from "../../../round-step.js";
import { SECONDS_A_DAY } from "../../../scenario/text/clock.js";
import { grouped } from "../../../scenario/text/wording.js";
import { significant } from "../../digits.js";
import { spanOf, spanUnit, unitLength } from "../../schedule/span.js";
import { timeUnit } from "../../setting.js";
import { printable } from "../../text.js";
import type { Figure, Tick } from "../figure.js";
import { shortened, widthOf } from "../text-width.js";
import { withUnit } from "../units.js";

/** The distances between ticks that suit a clock, in seconds. */
const STRIDES = [
  ...[1, 60].flatMap((size) => [1, 2, 5, 10, 15, 30].map((count) => count * size)),
  ...[1, 2, 3, 4, 6, 12, 24, 48, 168, 336].map((hours) => hours * 3600),
];
/** In pixels: the axis of a plot on a page, the room between two labels, and the longest label. */
const [AXIS_WIDTH, ROOM, LONGEST_LABEL] = [390, 12, 90];
const MOST_TICKS = 8;
/** `day 2 08:30` or `08:30:15`. */
const CLOCK = /^(?:(.+)[ T])?((\d\d?):(\d\d)(?::(\d\d(?:\.\d+)?))?)$/;
/** What an interval is called if the schedule has neither a clock nor names: `30min`. */
const ELAPSED = /^[\d.e+-]+(d|h|min|[mun]?s)$/;

/** Without `usesLabels`, or without a clock, the axis has the time that has passed. */
export function timeAxis(result: Result, usesLabels: boolean): Figure["x"] {
  const { intervals = [] } = result;
  const [{ from, label }, span] = [intervals[0], spanOf(result)];
  const isNamed = usesLabels && !ELAPSED.test(label);
  const ticks = isNamed ? namedTicks(result) : elapsedTicks(result);
  return {
    label: isNamed ? "time" : withUnit("time", spanUnit(result).unit),
    heading: withUnit("start of the interval", timeUnit(result.scenario)),
    clock: { domain: [from, from + span], ticks: spaced(ticks, span) },
  };
}

function elapsedTicks(result: Result): Tick[] {
  const { intervals = [] } = result;
  const [{ from }, span, { factor }] = [intervals[0], spanOf(result), spanUnit(result)];
  const textAt = (time: number): string => grouped(Number(significant(time * factor, 10)));
  const stride = strideOf(result, textAt(Math.round((from + span) * factor) / factor));
  const first = Math.ceil(from / stride - 1e-9);
  return Array.from({ length: MOST_TICKS + 1 }, (_, index) => (first + index) * stride)
    .filter((at) => at - from <= span * (1 + 1e-9))
    .map((at) => ({ at, text: textAt(at) }));
}

/** A tick is always at the start of the interval that it names, so the steps need be neither even nor round. */
function namedTicks(result: Result): Tick[] {
  const { intervals = [] } = result;
  const [{ from, label }] = intervals;
  const [, , clock, hours = 0, minutes = 0, seconds = 0] = CLOCK.exec(label) ?? [];
  const sinceMidnight = ((3600 * Number(hours) + 60 * Number(minutes) + Number(seconds)) * 1e9) / unitLength(result);
  const isDaily = strideOf(result, "") * unitLength(result) >= SECONDS_A_DAY * 1e9 * (1 - 1e-9);
  const stride = strideOf(result, isDaily ? label.replace(clock, "") : (clock ?? label));
  const strides = (time: number): number => Math.floor((time - from + sinceMidnight) / stride + 1e-6);
  const isRound = (interval: IntervalResult, index: number): boolean =>
    strides(interval.from) > strides(intervals[index - 1]?.from ?? from - stride / 1000);
  const chosen = intervals.length <= MOST_TICKS ? intervals : intervals.filter(isRound);
  const parts = chosen.map(({ label }) => CLOCK.exec(label) ?? [label, undefined, label]);
  const atMidnight = parts.every(([, day, time]) => day && /^[0:]+$/.test(time ?? ""));
  return chosen.map(({ from: at }, index) => {
    const [, day, time] = parts[index];
    const lines = atMidnight ? [day] : [time, day !== parts[index - 1]?.[1] && day];
    return { at, text: lines.flatMap((line) => (line ? shortened(printable(line), LONGEST_LABEL) : [])).join("\n") };
  });
}

/** The least round time, in the scenario's unit, that leaves room for labels like `sample`. */
function strideOf(result: Result, sample: string): number {
  const room = Math.min(widthOf(sample), LONGEST_LABEL) + ROOM;
  const second = 1e9 / unitLength(result) || 1;
  const least = spanOf(result) / second / Math.min(MOST_TICKS, AXIS_WIDTH / room);
  const round = least < 1 ? roundStep(least) : STRIDES.find((stride) => stride >= least * (1 - 1e-9));
  return second * (round ?? SECONDS_A_DAY * roundStep(least / SECONDS_A_DAY));
}

/** Without the ticks whose text would run into that of the one before. */
function spaced(ticks: readonly Tick[], span: number): Tick[] {
  const half = ({ text }: Tick): number => widthOf(text.split("\n")[0]) / 2;
  const kept: Tick[] = [];
  for (const tick of ticks) {
    const last = kept.at(-1);
    if (!last || ((tick.at - last.at) / span) * AXIS_WIDTH >= half(last) + half(tick) + ROOM / 2) kept.push(tick);
  }
  return kept;
}
