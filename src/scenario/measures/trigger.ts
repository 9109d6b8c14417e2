/** Where a measure can be taken by the trigger that switched the servers on. */
import { Fault } from "../error.js";
import { scheduleOf } from "../model/schedule.js";
import type { System } from "../model/system.js";
import type { Quantity } from "./measure.js";

/** Throws a `Fault` if the selected trigger has no meaning. */
export function checkTrigger(
  name: string,
  system: System,
  { trigger, station }: Pick<Quantity, "trigger" | "station">,
): void {
  if (!trigger) return;
  const selector = `trigger=${trigger}`;
  if (scheduleOf(system) || ("observe" in system && system.observe))
    throw new Fault(
      `${selector} has no meaning with a schedule or observe, since it selects cycles of the long run`,
      "Leave out the trigger.",
    );
  if (system.kind === "network" && station === undefined)
    throw new Fault(
      "in a network, a trigger belongs to a station",
      `Name a station, as in ${name}[${system.stations[0].name},${selector}].`,
    );
  const place = system.kind === "network" ? system.stations[station ?? 0] : system;
  if (!("server" in place) || place.server.activation?.[trigger] === undefined)
    throw new Fault(
      `${selector} never switches the servers on, since server.activation has no finite ${trigger}`,
      "Set it, or leave out the trigger.",
    );
}
