// The state of each channel, station and link.

import { megahertz } from "./channels.js";
import { activityPanel } from "./dispatch.js";
import { h } from "./dom.js";
import { act, rows, state } from "./link.js";
import { badge, button, clock, panel, partyName, plain, scroller, supervises, table, twoStep } from "./parts.js";

const HEALTH = { working: ["Working", "good"], failed: ["FAILED", "alarm"], off: ["Out of service", "wait"] };

function health(element) {
  const since = element.since ? `since ${clock(element.since)}` : null;
  return h(
    "td.badges",
    badge(...HEALTH[element.health]),
    h("span.dim", [element.reason, since].filter(Boolean).join(", ")),
  );
}

export function equipmentView() {
  const elements = rows("equipment");
  const roles = new Map(state.stations.map((station) => [station.name, station.role]));
  const line = (element) =>
    h(
      "tr",
      { key: element.id },
      h("td", h("b", element.name)),
      h("td.dim", plain(element.kind === "station" ? roles.get(element.name) : element.kind)),
      health(element),
    );
  const others = elements.filter((element) => element.kind !== "channel");
  const channels = elements.filter((element) => element.kind === "channel");
  return h(
    ".columns.equipment",
    h(
      ".column",
      channels.length > 0 &&
        panel(
          "Channels",
          { class: "carriers" },
          scroller(
            table(
              ["Channel", "Down / up, MHz", "Carrying", "State", ""],
              rows("channels").map((each, place) => channelLine(each, channels[place])),
            ),
          ),
        ),
      panel("Stations and links", {}, scroller(table(["Element", "Kind", "State"], others.map(line)))),
    ),
    activityPanel(),
  );
}

function channelLine(channel, element) {
  const { number } = channel;
  const serve = (in_service) => () => act("PUT", `/channels/${number}/service`, { in_service });
  const mayControl = number <= state.session.control_channels && ["free", "call"].includes(channel.state);
  const carrying = { control: badge("control", "info"), call: badge(partyName(channel), "live") }[channel.state];
  return h(
    "tr",
    { key: number },
    h("td", h("b", element.name)),
    h("td.dim", `${megahertz(channel.down_hz)} / ${megahertz(channel.up_hz)}`),
    h("td.carrying", carrying),
    health(element),
    h(
      "td",
      supervises() &&
        h(
          ".buttons.right",
          mayControl && twoStep(`control ${number}`, "Make control", () => act("POST", `/channels/${number}/control`)),
          element.health === "off"
            ? button("Put in service", serve(true))
            : twoStep(`off ${number}`, "Take out", serve(false)),
        ),
    ),
  );
}
