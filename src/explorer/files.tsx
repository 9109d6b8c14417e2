/** The files that the user has added, and what can be done with a new one. */
import type { JSX } from "preact";
import { filesNamed, forecastScenario, replayScenario, unused, useInPlaceOf } from "./work/dropped.js";
import { open, ownFiles, work } from "./work/work.js";

export function FileOffer(): JSX.Element | undefined {
  if (!unused.value) return undefined;
  const name = unused.value;
  const choices: [label: string, act: () => void][] = [
    ...filesNamed(work.value.text).map((old): [string, () => void] => [
      `Use it in place of ${old}`,
      () => useInPlaceOf(old, name),
    ]),
    ["Replay it as a log", async () => open({ name: "replay", text: await replayScenario(name), isEdited: true })],
    [
      "Staff it as a forecast",
      async () => open({ name: "forecast", text: await forecastScenario(name), isEdited: true }),
    ],
    ["Only keep it", () => {}],
  ];
  const choose = (act: () => void): void => {
    unused.value = undefined;
    act();
  };
  return (
    <div class="banner dim" role="status">
      <p>{name} is added, and stays on this machine.</p>
      <div class="row">
        {choices.map(([label, act]) => (
          <button key={label} type="button" onClick={() => choose(act)}>
            {label}
          </button>
        ))}
      </div>
    </div>
  );
}

export function FileList(): JSX.Element {
  const names = Object.keys(ownFiles.value);
  const remove = (name: string): void => {
    ownFiles.value = Object.fromEntries(Object.entries(ownFiles.value).filter(([own]) => own !== name));
  };
  if (names.length === 0) return <p class="note">Drop a log or a forecast on the page. It stays on this machine.</p>;
  return (
    <ul class="parameters" aria-label="Your files">
      {names.map((name) => (
        <li key={name}>
          {name}{" "}
          <button type="button" aria-label={`Remove ${name}`} onClick={() => remove(name)}>
            Remove
          </button>
        </li>
      ))}
    </ul>
  );
}
