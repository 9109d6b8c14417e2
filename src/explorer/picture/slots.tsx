/** A strip of slots, with what `steps` tells of each. A plain Markov chain is shown likewise, a column for each step. */
import type { JSX } from "preact";
import type { StepTable } from "../../index.js";
import { significant } from "../../report/digits.js";
import { Player, usePlayer } from "./player.js";

/** In pixels. */
const [HEADING_WIDTH, SLOT_WIDTH] = [80, 62];
/** A cell lists so many customers at most. The line below the strip has them all. */
const MOST_LISTED = 4;

export function Slots({ table: { columns, rows }, width }: { table: StepTable; width: number }): JSX.Element {
  const player = usePlayer(rows, (index) => index);
  const count = Math.max(3, Math.floor((width - HEADING_WIDTH) / SLOT_WIDTH));
  const first = count * Math.floor(player.index / count);
  const shown = Array.from({ length: count }, (_, offset) => first + offset);
  const highest = Math.max(1, ...rows.map((row) => Number(row[columns.indexOf("system")]) || 0));
  const current = rows[player.index];
  const told = columns.flatMap((heading, column) => (current[column] ? `${heading}: ${current[column]}` : []));
  return (
    <>
      <table class="strip">
        <tbody>
          {columns.map((heading, column) => (
            <tr key={heading} class={rows.some((row) => row[column].split(" ").length > 2) ? "tall" : undefined}>
              <th scope="row">{heading}</th>
              {shown.map((slot) => (
                <td key={slot} class={slot === player.index ? "now" : undefined}>
                  {heading === "system" && slot <= player.index ? (
                    <Level value={Number(rows[slot][column])} highest={highest} />
                  ) : (
                    (slot <= player.index || column === 0) && <Words text={rows[slot]?.[column] ?? ""} />
                  )}
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
      <Player player={player} told={`${told.join("; ")}.`} />
    </>
  );
}

function Level({ value, highest }: { value: number; highest: number }): JSX.Element {
  return (
    <span class="level">
      {value}
      <i style={{ height: `${(2.4 * value) / highest}rem` }} />
    </span>
  );
}

/** The outcomes of a contention slot are coloured. */
function Words({ text }: { text: string }): JSX.Element {
  // A time of a chain has more digits than fit.
  if (/^\d+\.\d+$/.test(text)) return <>{significant(Number(text), 5)}</>;
  const words = text.split(" ");
  const isLongList = words.length > MOST_LISTED && words.slice(0, MOST_LISTED).every((word) => word.startsWith("#"));
  if (isLongList && !text.includes("/")) return <>{words.slice(0, MOST_LISTED - 1).join(" ")} …</>;
  return (
    <>
      {text.split(" / ").map((part, index) => (
        <span
          key={`${index} ${part}`}
          class={["collision", "success", "empty"].includes(part) ? `part ${part}` : "part"}
        >
          {part}
        </span>
      ))}
    </>
  );
}
