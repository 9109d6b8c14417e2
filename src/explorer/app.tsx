/** The layout of the page. On a phone its three parts follow each other; on a desk the controls stand beside the others. */
import type { JSX } from "preact";
import type { BundledScenario } from "../index.js";
import { questionOf } from "../scenario/text/question.js";
import { Editor } from "./editor/editor.js";
import { FileList, FileOffer } from "./files.js";
import { Sliders } from "./parameters/sliders.js";
import { Picture } from "./picture/picture.js";
import { soleResult } from "./results/comparison.js";
import { Plots, Summary, staleness } from "./results/drawn.js";
import { KeyFigures } from "./results/key-figures.js";
import { Pinned } from "./results/pinned.js";
import { StatusLine, Trouble } from "./results/status-line.js";
import { Toolbar } from "./toolbar.js";
import { answer, attempt, written } from "./work/runs.js";
import { notice, opened, pinned, work } from "./work/work.js";

export function App({ scenarios }: { scenarios: readonly BundledScenario[] }): JSX.Element {
  return (
    <>
      <Toolbar scenarios={scenarios} />
      <main key={opened.value}>
        <div class="top">
          <Notice />
          <FileOffer />
          <Heading />
          <StatusLine />
          <Outcome />
        </div>
        <div class="controls">
          <h2>Parameters</h2>
          <Sliders />
          <h2>Scenario</h2>
          <Editor />
          <p class="note">Ctrl+Space lists the keys that can go where the cursor is. Point at a key for its meaning.</p>
          <FileList />
        </div>
        <Results />
      </main>
    </>
  );
}

function Heading(): JSX.Element {
  const { title } = written.value;
  const question = questionOf(work.value.text);
  // The title is that of the last good text, which may have been deleted since.
  const hasTitle = typeof title === "string" && title.trim() && work.value.text.includes("title");
  return (
    <>
      <h1>{hasTitle ? title : work.value.name}</h1>
      {question && <p class="question">{question}</p>}
    </>
  );
}

function Notice(): JSX.Element {
  const dismiss = (): void => {
    notice.value = "";
  };
  return (
    <div role="status">
      {notice.value && (
        <div class="notice row">
          <p>{notice.value}</p>
          <button type="button" onClick={dismiss}>
            Dismiss
          </button>
        </div>
      )}
    </div>
  );
}

/** A trouble lies over the dimmed figures where there are any, so that the sliders do not move under a finger. */
function Outcome(): JSX.Element {
  const latest = answer.value;
  const sole = latest && soleResult(latest.result);
  return (
    <div class="outcome">
      {sole && (
        <div {...staleness(latest.attempt !== attempt.value)}>
          <KeyFigures result={sole} isFinal={latest.isFinal} />
        </div>
      )}
      <Trouble />
    </div>
  );
}

/** The curves of a sweep come before the picture, and the many plots of a single run after it. */
function Results(): JSX.Element {
  const latest = answer.value;
  const plots = latest && <Plots key="plots" answer={latest} />;
  const isSweep = latest && "points" in latest.result;
  const pin = pinned.value && <Pinned key="pinned" result={pinned.value} />;
  // A table of changes is short, and would be lost below the many plots of a search.
  const isComparison = pinned.value && latest && soleResult(pinned.value) && soleResult(latest.result);
  return (
    <div class="results">
      {isComparison && pin}
      {isSweep && plots}
      {!isComparison && pin}
      <Picture key="picture" />
      {latest && <Summary key="summary" answer={latest} />}
      {!isSweep && plots}
    </div>
  );
}
