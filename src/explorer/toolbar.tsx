import type { JSX } from "preact";
import { useRef } from "preact/hooks";
import { type BundledScenario, VERSION } from "../index.js";
import { Gallery } from "./gallery.js";
import { filesNamed, takeFile } from "./work/dropped.js";
import { linkTo } from "./work/link.js";
import { answer, attempt } from "./work/runs.js";
import { saveCsv, saveJson, saveReport, saveScenario } from "./work/saving.js";
import { notice, ownFiles, work } from "./work/work.js";

const SAVES = { "The report, as HTML": saveReport, "The result, as JSON": saveJson, "The result, as CSV": saveCsv };

export function Toolbar({ scenarios }: { scenarios: readonly BundledScenario[] }): JSX.Element {
  const dialog = useRef<HTMLDialogElement>(null);
  const chooser = useRef<HTMLInputElement>(null);
  const latest = answer.value;
  const result = latest?.isFinal && latest.attempt === attempt.value ? latest.result : undefined;
  const takeChosen = async ({ currentTarget: input }: { currentTarget: HTMLInputElement }): Promise<void> => {
    for (const file of Array.from(input.files ?? [])) await takeFile(file);
    input.value = "";
  };
  const closesMenu = { popovertarget: "saves", popovertargetaction: "hide" } as const;
  return (
    <header class="toolbar row">
      <p class="brand">
        <b>slotq</b> <span class="wide">explorer {VERSION}</span>
      </p>
      <button type="button" class="primary" onClick={() => dialog.current?.showModal()}>
        Examples
      </button>
      <button type="button" onClick={() => chooser.current?.click()}>
        Open<span class="wide"> a file</span>
      </button>
      <input ref={chooser} type="file" multiple hidden onChange={takeChosen} />
      <button type="button" onClick={copyLink}>
        Copy link
      </button>
      <button type="button" popovertarget="saves">
        Save
      </button>
      <div id="saves" popover="auto">
        <button type="button" {...closesMenu} onClick={saveScenario}>
          The scenario, as YAML
        </button>
        {Object.entries(SAVES).map(([label, save]) => (
          <button key={label} type="button" {...closesMenu} disabled={!result} onClick={() => result && save(result)}>
            {label}
          </button>
        ))}
        {!result && <p class="note">A result can be saved once its run has ended or was stopped.</p>}
      </div>
      <Gallery dialog={dialog} scenarios={scenarios} />
    </header>
  );
}

async function copyLink(): Promise<void> {
  const { text } = work.value;
  const link = linkTo(text);
  const remarks = [
    location.protocol === "file:" && "It leads to this file on your disk, so others need the page on a website.",
    filesNamed(text).some((name) => Object.hasOwn(ownFiles.value, name)) && "Your files are not in it.",
  ].filter(Boolean);
  try {
    await navigator.clipboard.writeText(link);
    notice.value = ["The link is copied.", ...remarks].join(" ");
  } catch {
    prompt(["Copy this link.", ...remarks].join(" "), link);
  }
}
