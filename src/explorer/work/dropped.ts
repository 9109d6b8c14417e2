/** Takes in a file that was dropped or chosen, and offers scenarios that use it. */
import { signal } from "@preact/signals";
import { edit, notice, open, ownFiles, work } from "./work.js";

/** Bytes. A longer file is not tried as a scenario. */
const LONGEST_SCENARIO = 2 ** 20;
const TIME_HEADING = /time|date|start|stamp|arriv|^ts?$|interval|hour/i;

/** A file of data that the scenario does not name yet. `headings` is a guess, from its first line. */
export const unused = signal<{ name: string; headings: string[] } | undefined>(undefined);

export async function takeFile(file: File): Promise<void> {
  try {
    const start = await file.slice(0, LONGEST_SCENARIO).text();
    const isJsonScenario = /\.json$/i.test(file.name) && /"(arrivals|chain|tree)"\s*:\s*\{/.test(start);
    if (/\.ya?ml$/i.test(file.name) || isJsonScenario) {
      if (file.size > LONGEST_SCENARIO) throw new Error("it is too long for the editor");
      return open({ name: file.name.replace(/\.[^.]*$/, ""), text: start });
    }
    // The scenario may name it with a folder, which a browser does not tell.
    const named = filesNamed(work.value.text).filter((path) => path.split(/[\\/]/).at(-1) === file.name);
    const added = [file.name, ...named].map((name) => [name, file]);
    ownFiles.value = { ...ownFiles.value, ...Object.fromEntries(added) };
    unused.value = named.length > 0 ? undefined : { name: file.name, headings: headingsIn(start) };
    notice.value = named.length > 0 ? `The scenario now reads your ${file.name}.` : "";
  } catch (error) {
    notice.value = `${file.name} cannot be read: ${error instanceof Error ? error.message : error}.`;
  }
}

export function filesNamed(text: string): string[] {
  const found = text
    .replace(/(^|\s)#.*/gm, "")
    .matchAll(/\b(?:file|variants)"?:[ ]*(?:"([^"]+)"|'([^']+)'|([^\s,{}[\]][^,}\n]*))/g);
  return [...new Set([...found].map(([, double, single, plain]) => double ?? single ?? plain.trim()))];
}

export function useInPlaceOf(old: string, name: string): void {
  const forms = [`"${old}"`, `'${old}'`, old];
  const { text } = work.value;
  edit(text.replaceAll(forms.find((form) => text.includes(form)) ?? old, () => JSON.stringify(name)));
}

export function replayScenario(name: string, headings: readonly string[]): string {
  const time = headings.find((heading) => TIME_HEADING.test(heading)) ?? headings[0] ?? "time";
  return `# How long would the arrivals in this log have waited?
#
# Check that time names the column of the arrival times. A column of service times can take the place of the distribution.
title: ${JSON.stringify(`A replay of ${name}`)}
model: event
parameters:
  servers: 2
  service: 1s # the mean time of a service
arrivals: { process: trace, file: ${JSON.stringify(name)}, time: ${JSON.stringify(time)} }
server:
  count: servers
  time: { dist: exponential, mean: service }
`;
}

export function forecastScenario(name: string, headings: readonly string[]): string {
  const others = headings.slice(1).filter((heading) => !TIME_HEADING.test(heading));
  const calls = others.find((heading) => /calls|offered|volume|count|requests/i.test(heading)) ?? others[0] ?? "calls";
  return `# How many agents does each interval of this forecast need?
#
# Check that calls names the column with the number of calls in each interval, and that interval is the length of one.
title: ${JSON.stringify(`Staffing for ${name}`)}
model: event
parameters:
  interval: 30min
  handling: 5min # the mean time of a call
  agents: 25
schedule: { file: ${JSON.stringify(name)}, step: interval, columns: { calls: ${JSON.stringify(calls)} } }
arrivals: { process: poisson, rate: calls / interval }
server:
  count: agents
  time: { dist: exponential, mean: handling }
find:
  vary:
    agents: { from: 1, to: 300, step: 1, each: interval }
  minimise: agents
  subjectTo: ["answeredWithin(20s) >= 0.8"]
measures: [answeredWithin(20s)]
run: { precision: 0.03 }
`;
}

/** Empty for a file that is packed, or has no headings. The reader then names the columns if the guess is wrong. */
function headingsIn(start: string): string[] {
  const line = /^\ufeff?([^#\r\n].*)/m.exec(start)?.[1] ?? "";
  if (/[\0\ufffd]| \[\d\d\/\w+\/\d{4}:/.test(line)) return [];
  if (/^\s*[[{]/.test(line)) return [...start.slice(0, 2000).matchAll(/"([^"]+)"\s*:/g)].map(([, key]) => key);
  return line.split(/[,;\t|]/).map((cell) => cell.trim().replace(/^"(.*)"$/, "$1"));
}
