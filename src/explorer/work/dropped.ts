/** Takes in a file that was dropped or chosen, and offers scenarios that use it. */
import { signal } from "@preact/signals";
import { type Result, solve } from "../../index.js";
import { edit, notice, open, ownFiles, work } from "./work.js";

/** Bytes. A longer file is not tried as a scenario. */
const LONGEST_SCENARIO = 2 ** 20;
/** Bytes. A browser refuses to read a file that has changed since it was dropped, so those up to this size are copied. */
const LONGEST_COPY = 100e6;
const TIME_HEADING = /time|date|start|stamp|arriv|^ts?$|interval|hour/i;

/** The name of a file of data that the scenario does not use yet. */
export const unused = signal<string | undefined>(undefined);

export async function takeFile(file: File): Promise<void> {
  try {
    const start = await file.slice(0, LONGEST_SCENARIO).text();
    const isJsonScenario = /\.json$/i.test(file.name) && /"(arrivals|chain|tree)"\s*:\s*\{/.test(start);
    if (/\.ya?ml$/i.test(file.name) || isJsonScenario) {
      if (file.size > LONGEST_SCENARIO) throw new Error("it is too long for the editor");
      return open({ name: file.name.replace(/\.[^.]*$/, ""), text: start });
    }
    // The scenario may name it with a folder, which a browser does not tell.
    const isSame = (path: string): boolean => path.split(/[\\/]/).at(-1) === file.name;
    const content = file.size > LONGEST_COPY ? file : new Blob([await file.arrayBuffer()]);
    const named = filesNamed(work.value.text).filter(isSame);
    const added = [file.name, ...named, ...Object.keys(ownFiles.value).filter(isSame)].map((name) => [name, content]);
    ownFiles.value = { ...ownFiles.value, ...Object.fromEntries(added) };
    unused.value = named.length > 0 ? undefined : file.name;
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

export async function replayScenario(name: string): Promise<string> {
  const headings = await headingsOf(name);
  const time = headings.find((heading) => TIME_HEADING.test(heading)) ?? headings[0] ?? "time";
  return `# How long would the arrivals in this log have waited?
#
# Check that time names the column of the arrival times. Plain numbers there are seconds, unless you add timeUnit: ms or another. A column of service times can take the place of the distribution.
title: ${JSON.stringify(`A replay of ${name}`)}
model: event
parameters:
  servers: 2
  meanService: 1s
arrivals: { process: trace, file: ${JSON.stringify(name)}, time: ${JSON.stringify(time)} }
server:
  count: servers
  time: { dist: exponential, mean: meanService }
`;
}

export async function forecastScenario(name: string): Promise<string> {
  const others = (await headingsOf(name)).slice(1);
  const calls =
    others.find((heading) => /calls|offered|volume|count|requests|arrivals/i.test(heading)) ??
    others.find((heading) => !TIME_HEADING.test(heading)) ??
    "calls";
  return `# How many agents does each interval of this forecast need?
#
# Check that calls names the column with the number of calls in each interval, and that interval is the length of one.
title: ${JSON.stringify(`Staffing for ${name}`)}
model: event
parameters:
  interval: ${await intervalOf(name, calls)}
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

/** The reader knows every format, and lists the columns when it is asked for one that is not there. */
async function headingsOf(file: string): Promise<string[]> {
  const scenario = { model: "event", arrivals: { process: "trace", file, time: "?" }, server: { time: 1 } };
  const { problems } = await solve(scenario, { files: ownFiles.value }).catch((error) => error);
  return /^Choose from: (.*)\.$/.exec(problems?.[0].remedy)?.[1].split(", ") ?? [];
}

/** The time between the rows, from a schedule that is quick to solve; half an hour if the file does not tell. */
async function intervalOf(file: string, calls: string): Promise<string> {
  const scenario = {
    model: "event",
    schedule: { file, columns: { calls } },
    arrivals: { process: "poisson", rate: "1e-9 * (1 + calls)" },
    server: { time: 1 },
  };
  const result = await solve(scenario, { files: ownFiles.value, maxTime: 1 }).catch(() => undefined);
  const seconds = (result as Result | undefined)?.intervals?.[0].to ?? 1800;
  return seconds % 60 === 0 ? `${seconds / 60}min` : `${seconds}s`;
}
