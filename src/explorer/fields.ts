/** The headings of the gallery. A scenario goes under the first that matches its name. */
export const FIELDS: Readonly<Record<string, RegExp>> = {
  "First steps": /^(mm10|gi-gi-1|finite-buffer|job-sizes|what-helps|trunk-lines)$/,
  "Call centres": /call|staffing|carry-over/,
  "Web services and computing":
    /tier|fan-out|balanc|storm|requests$(?<!cable-requests)|server-farm|central-server|gpu|inference|web-|overload|language-model/,
  "Hospitals and factories": /emergency|screening|production|machine/,
  "Switches and links": /buffer|switch|reservation|bursts|spacer|ethernet|video|trains/,
  "Radio and shared channels": /aloha|csma|tree-|cable|cell-|sensor|energy|iot/,
  "Figures from the literature": /^(claeys|feyaerts|gao|tran-gia|van-den-broek)-/,
  "Further examples": /./,
};

export function fieldOf(name: string): string | undefined {
  return Object.keys(FIELDS).find((field) => FIELDS[field].test(name));
}
