/** The one queue, or the diagram of a network, with the customers of a sample path. */
import type { JSX } from "preact";
import { useMemo } from "preact/hooks";
import type { PathEvent, Result } from "../../index.js";
import { significant } from "../../report/digits.js";
import { diagram } from "../../report/html/network/diagram.js";
import { groupLook } from "../../report/html/palette.js";
import { timeUnit } from "../../report/setting.js";
import { Player, usePlayer } from "./player.js";
import { type Point, QueueShape, type Room } from "./queue-shape.js";
import { momentsOf, mostInService, type Token, tokensAfter } from "./seating.js";

interface Props {
  readonly events: readonly PathEvent[];
  readonly scenario: Result["scenario"];
  /** For a network, which is drawn from its stations and flows. */
  readonly result?: Result;
  /** In pixels. */
  readonly width: number;
}

/** In each box of a network. */
const SPACE = { width: 132, height: 46 };
const MOST_TOLD = 3;

const DEEDS: Readonly<Record<PathEvent["type"] | NonNullable<PathEvent["fate"]>, string>> = {
  arrived: "arrives",
  started: "starts",
  displaced: "goes back to the line",
  resumed: "resumes",
  left: "leaves",
  served: "is done",
  refused: "is refused",
  retried: "is refused, and will retry",
  abandoned: "gives up",
  collided: "collides",
  failed: "fails",
  cancelled: "is cancelled",
};

export function Stations({ events, scenario, result, width }: Props): JSX.Element {
  const moments = useMemo(() => momentsOf(events), [events]);
  const layout = useMemo(() => layoutOf(events, scenario, result, width), [events, result, width]);
  const classes = useMemo(() => [...new Set(events.flatMap((event) => event.class ?? []))], [events]);
  const player = usePlayer(moments, (index) => moments[index][0].time);
  const tokens = tokensAfter(moments, player.index + 1);
  const moment = moments[player.index];
  const colourOf = (name: string | null): string => groupLook(Math.max(0, classes.indexOf(name ?? ""))).colour;
  const told = moment.slice(0, MOST_TOLD).map(({ customer, type, fate, station }) => {
    return `#${customer} ${DEEDS[fate ?? type]}${station === null ? "" : ` at ${station}`}`;
  });
  const more = moment.length > MOST_TOLD ? `; and ${moment.length - MOST_TOLD} more` : "";
  return (
    <>
      <figure class="path">
        <svg
          role="img"
          aria-label="The customers in the system"
          viewBox={`0 0 ${layout.width} ${layout.height}`}
          style={{ maxWidth: `${layout.width}px`, minWidth: `${0.7 * layout.width}px` }}
        >
          <g dangerouslySetInnerHTML={{ __html: layout.backdrop }} />
          {[...layout.shapes].map(([name, shape]) => (
            <Queue key={name} shape={shape} tokens={tokens.filter(({ station }) => station === name)} />
          ))}
          {tokens
            .toSorted((a, b) => a.customer - b.customer || a.key.localeCompare(b.key))
            .map((token) => (
              <Customer
                key={token.key}
                token={token}
                shape={layout.shapes.get(token.station)}
                colour={colourOf(token.class)}
              />
            ))}
        </svg>
        {classes.length > 1 && (
          <figcaption>
            {classes.slice(0, 8).map((name) => (
              <span key={name} class="class">
                <svg viewBox="-1 -1 2 2" aria-hidden="true">
                  <circle r="1" fill={colourOf(name)} />
                </svg>
                {name}
              </span>
            ))}
          </figcaption>
        )}
      </figure>
      <Player
        player={player}
        told={`At ${significant(moment[0].time, 5)} ${timeUnit(scenario)}: ${told.join("; ")}${more}.`}
      />
    </>
  );
}

function Queue({ shape, tokens }: { shape: QueueShape; tokens: readonly Token[] }): JSX.Element {
  const { room, head, middle, places, servers } = shape;
  const [waiting, serving] = ["line", "seat"].map((own) => tokens.filter(({ area }) => area === own).length);
  const [half, below] = [room.pitch / 2, room.y + room.height + 12];
  const tail = head - places * room.pitch;
  return (
    <g class="queue">
      <path d={`M${tail},${middle - half}H${head}V${middle + half}H${tail}`} />
      {Array.from({ length: servers }, (_, seat) => shape.inSeat(seat)).map(({ x, y }) => (
        <circle key={`${x} ${y}`} cx={x} cy={y} r={half - 0.5} />
      ))}
      <text x={room.x} y={below}>
        {waiting} waiting
      </text>
      <text x={room.x + room.width} y={below} text-anchor="end">
        {serving} in service
      </text>
    </g>
  );
}

function Customer(props: { token: Token; shape?: QueueShape; colour: string }): JSX.Element | undefined {
  const { token, shape, colour } = props;
  const { area, place } = token;
  if (!shape || (area !== "left" && place >= (area === "line" ? shape.places : shape.seats))) return undefined;
  const { x, y }: Point =
    area === "left"
      ? shape.onWayOut(token.fate === "served")
      : area === "line"
        ? shape.inLine(place)
        : shape.inSeat(place);
  const { pitch } = shape.room;
  return (
    <g class={`customer ${area}`} style={{ transform: `translate(${x}px, ${y}px)` }}>
      <circle r={0.4 * pitch} fill={colour} />
      {pitch > 20 && <text y="3.5">{token.customer % 1000}</text>}
    </g>
  );
}

function layoutOf(
  events: readonly PathEvent[],
  scenario: Result["scenario"],
  result: Result | undefined,
  width: number,
): { width: number; height: number; backdrop: string; shapes: Map<string | null, QueueShape> } {
  const most = mostInService(events);
  if (!result?.network) {
    const servers = serversIn(scenario);
    const seats = Math.max(most.get(null) ?? 1, servers);
    const pitch = seats > 24 || width < 420 ? 18 : 28;
    const room: Room = { x: 4, y: 6, width: width - 8 - 1.5 * pitch, height: Math.min(4, seats) * pitch, pitch };
    return {
      width,
      height: room.height + 34,
      backdrop: "",
      shapes: new Map([[null, new QueueShape(room, seats, servers)]]),
    };
  }
  const across = diagram(result, result.network, "LR", SPACE);
  const drawn = 0.8 * across.width > width ? diagram(result, result.network, "TB", SPACE) : across;
  const { stations } = result.network;
  const shapes = [...drawn.spaces].map(([name, corner]): [string, QueueShape] => {
    const room = { ...corner, width: SPACE.width, height: SPACE.height - 20, pitch: 12 };
    const station = stations.find((own) => own.name === name);
    const servers = scenario.schedule || !station ? 0 : (station.servers ?? 0) * station.replicas;
    return [name, new QueueShape(room, Math.max(most.get(name) ?? 1, servers), servers)];
  });
  return { ...drawn, backdrop: drawn.content.source, shapes: new Map(shapes) };
}

/** 0 unless the scenario gives a plain number that holds throughout. */
function serversIn({ server, parameters, schedule }: Result["scenario"]): number {
  const { count = 1 } = Object(server);
  const servers = Number(typeof count === "string" && !schedule ? Object(parameters)[count] : count);
  return Number.isInteger(servers) ? servers : 0;
}
