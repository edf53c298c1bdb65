// The strip above every view. An alarm flashes and sounds until it is acknowledged.

import { h } from "./dom.js";
import { act, row, rows, state } from "./link.js";
import { age, button, commands, groupName, keepsWatch, plain, unitName } from "./parts.js";
import { select } from "./selection.js";
import { acknowledgeIncident, bearingAndRange, showIncident } from "./watch.js";

export const newEmergencies = () => rows("emergencies").filter((each) => !each.acknowledged);
export const newIncidents = () => rows("incidents").filter((each) => !each.seen);
export const newFailures = () => rows("equipment").filter((each) => each.alarm);

// The tone that should be sounding, or null.
export function loudest() {
  if (newEmergencies().length) return "emergency";
  if (newIncidents().length) return "distress";
  return newFailures().length || (state.session && !state.connected) ? "equipment" : null;
}

export function alarmStrip() {
  const oldestFirst = (list) => list.sort((one, other) => one.since - other.since);
  const handled = rows("emergencies").filter((each) => each.acknowledged);
  return h(
    "section.alarms",
    { "aria-label": "Alarms", tabindex: -1 },
    oldestFirst(newEmergencies()).map(emergency),
    oldestFirst(newIncidents()).map(distress),
    newFailures().map(failure),
    oldestFirst(handled).map(emergency),
  );
}

function alarm(key, tone, kind, who, details, since, ...buttons) {
  return h(
    ".alarm",
    { key, class: tone, tabindex: -1, "data-alarm": key },
    h(
      ".what",
      { role: "alert" },
      h("strong.kind", kind),
      h("strong.who", who),
      h("span", details.filter(Boolean).join(" · ")),
    ),
    h("time", age(since)),
    h(".buttons", buttons),
  );
}

// The second half of a double click would fall on the next alarm, which has moved up unread.
const acknowledge = (name, action) =>
  button("Acknowledge", (event) => event.detail < 2 && action(), {
    class: "acknowledge",
    "aria-label": `Acknowledge ${name}`,
  });

function emergency(each) {
  const unit = row("units", each.unit);
  const name = unitName(each.unit);
  const mine = commands(unit?.agency);
  const path = `/emergencies/${each.unit}`;
  const by = each.acknowledged_by ? ` by ${each.acknowledged_by}` : "";
  const details = [each.man_down && "MAN DOWN", `ID ${each.unit}`, unit?.agency, each.group && groupName(each.group)];
  // Clear never takes the place of Acknowledge, where a second click would land.
  return alarm(
    `emergency ${each.unit}`,
    each.acknowledged ? "handled" : "new",
    each.urgent_only ? "URGENT" : "EMERGENCY",
    name,
    details,
    each.since,
    button("Open unit", () => select("unit", each.unit), { "aria-label": `Open ${name}` }),
    mine && each.acknowledged && button("Clear", () => act("POST", `${path}/clear`), { "aria-label": `Clear ${name}` }),
    each.acknowledged
      ? h("span.done", `✓ Acknowledged${by}`)
      : mine && acknowledge(name, () => act("POST", `${path}/acknowledge`)),
  );
}

function distress(each) {
  const details = [
    plain(each.nature),
    each.position ?? "position unknown",
    bearingAndRange(each),
    `heard by ${each.station}`,
  ];
  return alarm(
    `distress ${each.id}`,
    "new",
    "DISTRESS",
    each.name,
    details,
    each.since,
    button("Open plot", () => showIncident(each)),
    keepsWatch() && acknowledge(each.name, () => acknowledgeIncident(each)),
  );
}

function failure(each) {
  const details = [each.health === "failed" ? each.reason : "it works again"];
  return alarm(
    `failure ${each.id}`,
    "failure",
    "FAILURE",
    each.name,
    details,
    each.since,
    state.session.role !== "viewer" && acknowledge(each.name, () => act("POST", `/equipment/${each.id}/acknowledge`)),
  );
}
