// The unit or group that the dispatcher has picked, and what can be done to it.

import { h } from "./dom.js";
import { act, redraw, row, rows, state, tell } from "./link.js";
import {
  age,
  button,
  choose,
  commands,
  field,
  focusSoon,
  form,
  groupName,
  nothing,
  ownGroups,
  panel,
  partyName,
  plain,
  twoStep,
} from "./parts.js";

const LEVELS = [
  ["", "Default"],
  [1, "1 Emergency"],
  [2, "2 Urgent"],
  [3, "3"],
  [4, "4"],
  [5, "5 Routine"],
];

let picked = null;
let keyed = false;

export const isSelected = (kind, id) => picked?.kind === kind && picked.id === id;

export function select(kind, id) {
  picked = { kind, id, from: document.activeElement };
  location.hash = "dispatch";
  focusSoon(".selection");
}

function close() {
  picked.from?.focus();
  picked = null;
  redraw();
}

export function selectionPanel() {
  const subject = picked && row(`${picked.kind}s`, picked.id);
  if (!subject)
    return panel(
      "Selection",
      { key: "none", class: "selection empty" },
      nothing("Pick a unit or a group to call, regroup or patch it."),
    );
  const path = `/${picked.kind}s/${subject.id}`;
  const [facts, actions] = picked.kind === "unit" ? [unitFacts, unitActions] : [groupFacts, groupActions];
  const props = {
    key: path,
    class: "selection",
    onkeydown: (event) => event.key === "Escape" && close(),
    aside: button("Close", close, { class: "quiet" }),
  };
  return panel(
    subject.name,
    props,
    h(
      ".body",
      h("p.dim", facts(subject).filter(Boolean).join(" · ")),
      commands(subject.agency) ? actions(subject, path) : nothing("Your role may only look at this one."),
    ),
  );
}

function unitFacts(unit) {
  const heard = unit.heard_at ? `heard ${age(unit.heard_at)} ago` : "not heard yet";
  return [`ID ${unit.id}`, unit.role, unit.agency, unit.group && groupName(unit.group), heard];
}

function groupFacts(group) {
  const members = rows("units").filter((unit) => unit.group === group.id).length;
  const others = group.patch?.filter((id) => id !== group.id).map(groupName);
  return [`ID ${group.id}`, group.agency, `${members} units`, others && `patched to ${others.join(", ")}`];
}

function callButton(path) {
  const call = async () => {
    keyed = await act("POST", `${path}/call`);
    redraw();
  };
  return state.session.position && button("Call", call, { class: "primary" });
}

// Shown above every view for as long as this position may be transmitting.
export function callBar() {
  const { position } = state.session;
  const channel = position && rows("channels").find((each) => each.talker === position);
  const end = async () => {
    keyed = !(await act("POST", "/calls/end"));
    redraw();
  };
  const text = channel
    ? `Your call to ${partyName(channel)} has channel ${channel.number}.`
    : row("queue", position)
      ? "Your call is in the queue."
      : "Your call has no channel.";
  return (
    (keyed || channel || row("queue", position)) &&
    h(".bar.calling", { role: "status" }, h("span.grow", text), button("End call", end))
  );
}

function priorityForm(subject, path) {
  return form(
    async ({ level }) =>
      (await act("PUT", `${path}/priority`, { level: Number(level) || null })) && tell("Priority set."),
    field("Priority", choose("level", LEVELS, subject.priority ?? "")),
    h("button", "Set priority"),
  );
}

const groupChoices = (groups) => groups.map((group) => [group.id, group.name]);

function unitActions(unit, path) {
  const ask = (label, request) => button(label, () => act("POST", `${path}/interrogate`, { request }));
  const lock = (locked) => () => act("PUT", `${path}/lock`, { locked });
  const groups = [["", "Its own choice"], ...groupChoices(ownGroups())];
  return [
    h(
      ".buttons",
      callButton(path),
      ask("Ask status", "query"),
      ask("Radio check", "check"),
      ask("Alert", "alert"),
      unit.locked ? button("Restore", lock(false)) : twoStep(`lock ${unit.id}`, "Lock out", lock(true)),
    ),
    unit.answer && h("p.answer", { role: "status" }, unit.answer, unit.status && ` (${plain(unit.status)})`),
    unit.terminal &&
      state.session.position &&
      form(
        (body) => act("POST", `${path}/message`, body),
        field("Message", h("input", { type: "text", name: "text", required: true, maxlength: 160 })),
        h("button", "Send"),
      ),
    form(
      ({ group }) => act("PUT", `${path}/regroup`, { group: Number(group) || null }),
      field("Group", choose("group", groups, unit.regroup ?? "")),
      h("button", "Regroup"),
    ),
    priorityForm(unit, path),
  ];
}

function groupActions(group, path) {
  const others = ownGroups().filter((other) => other.id !== group.id && !other.patch);
  return [
    h(
      ".buttons",
      callButton(path),
      group.patch && button("End patch", () => act("DELETE", `${path}/patch`)),
      group.temporary && twoStep(`dissolve ${group.id}`, "Dissolve", () => act("DELETE", path)),
    ),
    !group.patch &&
      others.length > 0 &&
      form(
        ({ other }) => act("PUT", `${path}/patch`, { groups: [Number(other)] }),
        field("Patch to", choose("other", groupChoices(others))),
        h("button", "Patch"),
      ),
    priorityForm(group, path),
  ];
}
