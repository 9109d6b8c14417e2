/** The explorer's entry point. `cli/commands/explore.ts` writes the page that runs it. */
import { effect } from "@preact/signals";
import { render } from "preact";
import { fromBase64 } from "../base64.js";
import { scenarios } from "../index.js";
import { STYLE as REPORT_STYLE } from "../report/html/style.js";
import { App } from "./app.js";
import OWN_STYLE from "./style.css";
import { takeFile } from "./work/dropped.js";
import { followWork, written } from "./work/runs.js";
import { resumeWork } from "./work/work.js";

/** What the command puts into the page, if it is given a scenario. The files are in base 64. */
interface Given {
  readonly name: string;
  readonly text: string;
  readonly files: Readonly<Record<string, string>>;
}

const FIRST = "call-centre";

async function start(): Promise<void> {
  document.head.append(Object.assign(document.createElement("style"), { textContent: REPORT_STYLE + OWN_STYLE }));
  const bundled = (await scenarios()).map((own) => ({ ...own, text: unwrapped(own.text) }));
  const given: Given | null = JSON.parse(document.getElementById("given")?.textContent ?? "null");
  const { name, text } = given ?? bundled.find(({ name }) => name === FIRST) ?? bundled[0];
  const givenFiles = Object.entries(given?.files ?? {}).map(([path, packed]) => [path, new Blob([fromBase64(packed)])]);
  await resumeWork({ name, text });
  followWork(Object.assign({}, ...bundled.map(({ files }) => files), Object.fromEntries(givenFiles)));
  effect(() => {
    const { title } = written.value;
    document.title = typeof title === "string" ? `${title} – slotq` : "slotq explorer";
  });
  acceptDrops();
  render(<App scenarios={bundled} />, document.getElementById("explorer") as HTMLElement);
}

/** The editor is narrower than the comments of the bundled scenarios, and wraps them itself. */
function unwrapped(text: string): string {
  return text.replace(/(?<=^# .{95,})\n# (?=\S)/gm, " ");
}

/** These listeners come before the editor's, which would paste a dropped file into the text. */
function acceptDrops(): void {
  const onFiles = (type: "dragover" | "drop", act?: (files: File[]) => void): void => {
    const listener = (event: DragEvent): void => {
      if (!event.dataTransfer?.types.includes("Files")) return;
      event.preventDefault();
      event.stopPropagation();
      act?.(Array.from(event.dataTransfer.files));
    };
    addEventListener(type, listener, { capture: true });
  };
  onFiles("dragover");
  onFiles("drop", async (files) => {
    // A scenario goes first, so that it is known which of the others it names.
    const isScenario = ({ name }: File): number => Number(/\.ya?ml$/i.test(name));
    for (const file of files.sort((a, b) => isScenario(b) - isScenario(a))) await takeFile(file);
  });
}

start();
