/** The bundled scenarios by field, and the user's earlier drafts. */
import type { JSX, RefObject } from "preact";
import type { BundledScenario } from "../index.js";
import { FIELDS, fieldOf } from "./fields.js";
import { type Draft, drafts, open } from "./work/work.js";

interface Props {
  readonly dialog: RefObject<HTMLDialogElement | null>;
  readonly scenarios: readonly BundledScenario[];
}

export function Gallery({ dialog, scenarios }: Props): JSX.Element {
  const choose = (draft: Draft): void => {
    open(draft);
    dialog.current?.close();
  };
  const group = (heading: string, entries: readonly (Draft & { question: string })[]): JSX.Element | false =>
    entries.length > 0 && (
      <section key={heading} class={entries === own ? "drafts" : undefined}>
        <h3>{heading}</h3>
        <ul>
          {entries.map(({ name, text, isEdited, question }) => (
            <li key={text}>
              <button type="button" onClick={() => choose({ name, text, isEdited })}>
                {question} <small>{name}</small>
              </button>
            </li>
          ))}
        </ul>
      </section>
    );
  const own = drafts.value.map((draft) => ({
    ...draft,
    question: /^title: *(.+)/m.exec(draft.text)?.[1] ?? "Untitled",
  }));
  return (
    <dialog ref={dialog} class="gallery" aria-label="Examples">
      <form method="dialog" class="row">
        <h2>Examples</h2>
        <button type="submit">Close</button>
      </form>
      {group("Your earlier drafts", own)}
      {Object.keys(FIELDS).map((field) =>
        group(
          field,
          scenarios.filter(({ name }) => fieldOf(name) === field),
        ),
      )}
    </dialog>
  );
}
