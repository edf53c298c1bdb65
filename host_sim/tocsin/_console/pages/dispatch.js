// The dispatcher's view: channels, units, groups, the queue and what has just happened.

import { channelStrip, channelsByGroup, queuePanel } from "./channels.js";
import { h } from "./dom.js";
import { act, redraw, row, rows, state } from "./link.js";
import {
  badge,
  button,
  clock,
  groupName,
  newestFirst,
  noteList,
  nothing,
  panel,
  plain,
  scroller,
  table,
  unitName,
} from "./parts.js";
import { isSelected, select, selectionPanel } from "./selection.js";

const PAGE = 50;
const STATUS_TONES = ["good", "info", "wait", "wait", "info", ""];
const FIRST_TEMPORARY = 9001;
const PRESENCE = { unheard: "not heard", off: "switched off", silent: "no answer" };

const filter = { words: "", agency: undefined, shown: PAGE };

export function dispatchView() {
  if (!rows("channels").length) return nothing("This system has no trunked radio. Its coast stations are under Watch.");
  return [
    channelStrip(),
    h(
      ".columns.dispatch",
      unitsPanel(),
      h(".column", selectionPanel(), groupsPanel()),
      h(".column.side", queuePanel(), messagesPanel(), activityPanel()),
    ),
  ];
}

function narrow(changes) {
  Object.assign(filter, { shown: PAGE }, changes);
  redraw();
}

const chosenAgency = () => (filter.agency === undefined ? state.session.agency : filter.agency);
const inAgency = (each) => chosenAgency() === null || chosenAgency() === each.agency;

function matching() {
  const words = plain(filter.words).toLowerCase().split(" ").filter(Boolean);
  const units = rows("units").filter(inAgency);
  if (!words.length) return units;
  const found = units.filter((unit) => {
    const flags = `${unit.locked ? "locked out" : ""} ${row("emergencies", unit.id) ? "emergency" : ""}`;
    const text = `${unit.name} ${unit.id} ${unit.agency ?? ""} ${unit.group ? groupName(unit.group) : ""} ${unit.status ?? ""} ${flags}`;
    const searched = plain(text).toLowerCase();
    return words.every((word) => searched.includes(word));
  });
  const isExact = (unit) => [plain(unit.name).toLowerCase(), String(unit.id)].includes(words.join(" "));
  return [...found.filter(isExact), ...found.filter((unit) => !isExact(unit))];
}

function unitsPanel() {
  const found = matching();
  const rank = (unit) => (row("emergencies", unit.id) ? 0 : unit.role === "mobile" || unit.role === "portable" ? 1 : 2);
  const units = filter.words ? found : [0, 1, 2].flatMap((level) => found.filter((unit) => rank(unit) === level));
  const chip = (agency) =>
    button(agency ?? "All", () => narrow({ agency }), {
      key: `agency ${agency}`,
      class: "chip",
      "aria-pressed": agency === chosenAgency(),
    });
  const search = h("input", {
    id: "search",
    type: "search",
    "aria-label": "Search units",
    placeholder: "Name, ID, group or status   ( / )",
    value: filter.words,
    oninput: (event) => narrow({ words: event.target.value }),
    onkeydown: (event) => event.key === "Enter" && units.length > 0 && select("unit", units[0].id),
  });
  const talkers = new Map(rows("channels").map((channel) => [channel.talker, channel.number]));
  const more = () => narrow({ shown: filter.shown + 4 * PAGE });
  return panel(
    "Units",
    { class: "units", aside: h("span.dim", `${units.length} of ${rows("units").length}`) },
    h(".tools", search, state.session.agencies.length > 0 && h(".chips", [null, ...state.session.agencies].map(chip))),
    scroller(
      table(
        ["Unit", "ID", "Group", "Status"],
        units.slice(0, filter.shown).map((unit) => unitLine(unit, talkers)),
      ),
      !units.length && nothing("No unit matches."),
      units.length > filter.shown && button("Show more", more, { class: "more" }),
    ),
  );
}

function unitLine(unit, talkers) {
  const tone = STATUS_TONES[state.session.statuses.indexOf(unit.status)];
  return h(
    "tr",
    { key: unit.id, class: isSelected("unit", unit.id) && "selected" },
    h(
      "td",
      button(unit.name, () => select("unit", unit.id), { class: "link" }),
    ),
    h("td.dim", unit.id),
    h(
      "td",
      unit.group && groupName(unit.group),
      unit.regroup && badge(unit.regroup === unit.group ? "regrouped" : "regrouping", "info"),
    ),
    h(
      "td.badges",
      row("emergencies", unit.id) && badge("emergency", "alarm"),
      unit.status && badge(plain(unit.status), tone),
      unit.locked && badge("locked out", "alarm"),
      unit.presence !== "present" && h("span.dim", PRESENCE[unit.presence]),
      unit.low_battery && badge("low battery", "wait"),
      unit.priority && badge(`P${unit.priority}`),
      talkers.has(unit.id) && badge(`on CH ${talkers.get(unit.id)}`, "live"),
      row("queue", unit.id) && badge("queued", "wait"),
    ),
  );
}

async function createGroup() {
  let id = FIRST_TEMPORARY;
  while (row("groups", id)) id += 1;
  if (await act("POST", "/groups", { id })) select("group", id);
}

function groupsPanel() {
  const channels = channelsByGroup();
  const line = (group) => {
    const channel = channels.get(group.id);
    return h(
      "li",
      { key: group.id, class: isSelected("group", group.id) && "selected" },
      button(group.name, () => select("group", group.id), { class: "link" }),
      h("span.dim.grow", group.agency),
      group.patch && badge("patched", "info"),
      channel && badge(`on CH ${channel.number}`, "live"),
      badge(`P${group.priority ?? 5}`),
    );
  };
  const aside =
    ["supervisor", "dispatcher"].includes(state.session.role) && button("New group", createGroup, { class: "quiet" });
  return panel("Groups", { class: "groups", aside }, scroller(h("ul.list", rows("groups").filter(inAgency).map(line))));
}

function messagesPanel() {
  const tones = { delivered: "good", failed: "alarm", sending: "wait" };
  const line = (message) =>
    h(
      "li",
      { key: message.id },
      h("time", clock(message.at)),
      h(
        "span",
        h("b", `${message.state === "received" ? "From" : "To"} ${unitName(message.unit)} `),
        `${message.text} `,
        tones[message.state] && badge(message.state, tones[message.state]),
      ),
    );
  const messages = newestFirst(rows("messages")).slice(0, 20);
  return panel(
    "Messages",
    { class: "messages" },
    scroller(messages.length ? h("ol.notes", messages.map(line)) : nothing("No messages yet.")),
  );
}

export const activityPanel = () =>
  panel("Activity", { class: "activity" }, scroller(noteList(newestFirst(rows("notes")))));
