/** Times of day as people and rotas write them: 08:00, 8:00:30, 6AM, 6:30 p.m., and 25:00 for an hour past midnight. */
const CLOCK = /^(\d\d?)(?::([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?)?\s?(?:([ap])\.?m\.?)?$/i;

export const SECONDS_A_DAY = 86400;

/** The seconds since midnight, or undefined if `text` is not a time of day. A bare number is none. */
export function clockIn(text: string): number | undefined {
  const [, hour, minute, second = 0, half] = CLOCK.exec(text) ?? [];
  if ((minute ?? half) === undefined || (half && Number(hour) > 12)) return undefined;
  const hours = half ? (Number(hour) % 12) + (/p/i.test(half) ? 12 : 0) : Number(hour);
  return 3600 * hours + 60 * Number(minute ?? 0) + Number(second);
}

/** Seconds since 1970 as 2025-03-10 09:01:15, with milliseconds if there are any. */
export function timestampText(seconds: number): string {
  const date = new Date(Math.round(seconds * 1000));
  return Number.isNaN(date.getTime())
    ? String(seconds)
    : date
        .toISOString()
        .replace("T", " ")
        .replace(/(\.000)?Z$/, "");
}
