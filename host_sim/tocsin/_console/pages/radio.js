// Stations opened as radios. Each button types a console line, and the display shows the station's own events.

import { h } from "./dom.js";
import { act, get, redraw, state, stationPath, typeAt } from "./link.js";
import { button, choose, field, form, groupName, noteList, plain, supervises } from "./parts.js";

const MOST_OPEN = 6;
const REFRESH_MS = 250;
const NATURES = ["sinking", "fire", "flooding", "collision", "grounding", "undesignated"];
const DISPLAYS = {
  idle: ["Ready", ""],
  requested: ["Asking…", "wait"],
  queued: ["Queued", "wait"],
  granted: ["Talk now", "good"],
  joined: ["Listening", "info"],
  denied: ["Refused", "wait"],
  preempted: ["Cut off", "wait"],
  off: ["Off", "off"],
  out_of_range: ["Out of range", "wait"],
  failsoft: ["Failsoft", "wait"],
  locked_out: ["Locked out", "alarm"],
  power_cut: ["No power", "off"],
  distress_sent: ["Distress sent", "alarm"],
  distress_acknowledged: ["Acknowledged", "good"],
};

const open = new Map(); // each name with its latest face
const pressed = new Set();

export function openRadio(name) {
  if (!open.has(name)) open.set(name, null);
  if (open.size > MOST_OPEN) closeRadio(open.keys().next().value);
  refresh(name);
}

export function closeRadio(name) {
  if (pressed.has(name)) pushToTalk(name, false);
  open.delete(name);
  redraw();
}

export const closeRadios = () => [...open.keys()].forEach(closeRadio);

export function pushToTalk(name, on) {
  pressed[on ? "add" : "delete"](name);
  return typeAt(name, `ptt ${on ? "on" : "off"}`);
}

async function refresh(name) {
  const face = await get(`${stationPath(name)}/radio`).catch(() => null);
  if (face && open.has(name) && JSON.stringify(face) !== JSON.stringify(open.get(name))) {
    open.set(name, face);
    redraw();
  }
}

(async function keepFresh() {
  if (state.connected && location.hash === "#play") await Promise.all([...open.keys()].map(refresh));
  setTimeout(keepFresh, REFRESH_MS);
})();

export const radios = () => [...open.values()].filter(Boolean).reverse().map(radio);

function radio(face) {
  const { name } = face;
  const [text, tone] = DISPLAYS[face.shows];
  const group = face.group ?? face.selected;
  const isOff = face.shows === "off";
  return h(
    "article.radio",
    { key: name, "aria-label": `Radio ${name}`, tabindex: -1 },
    h(
      "header",
      h("h3", name),
      h("span.dim.grow", plain(face.role)),
      button("Close", () => closeRadio(name), { class: "quiet" }),
    ),
    h(
      ".display",
      { class: face.emergency ? "alarm" : tone },
      h("span", group && groupName(group), face.emergency && " · EMERGENCY"),
      h("strong", { role: "status" }, text),
      h("span", face.unit && !tone ? "on the control channel" : face.channel && `on channel ${face.channel}`),
    ),
    supervises() && [
      face.unit && unitKeys(face),
      ["ship", "ship_earth", "epirb"].includes(face.role) && shipKeys(face),
      form(
        ({ line }) => typeAt(name, line),
        h("input.grow", {
          type: "text",
          name: "line",
          required: true,
          "aria-label": "Console line",
          placeholder: "Console line",
        }),
        button(isOff ? "Switch on" : "Switch off", () => typeAt(name, `power ${isOff ? "on" : "off"}`)),
      ),
    ],
    noteList(face.recent.slice(-4).reverse(), false),
  );
}

function say(name) {
  const chooser = Object.assign(document.createElement("input"), { type: "file", accept: "audio/*" });
  chooser.onchange = () => act("POST", `${stationPath(name)}/speech`, chooser.files[0]);
  chooser.click();
}

function unitKeys({ name, groups, selected }) {
  const selector = (label, command, options, chosen) =>
    field(
      label,
      choose(command, options, chosen, {
        onchange: (event) => event.target.value && typeAt(name, `${command} ${event.target.value}`),
      }),
    );
  return [
    h(
      ".keys",
      button(pressed.has(name) ? "Release" : "Push to talk", () => pushToTalk(name, !pressed.has(name)), {
        class: "talk",
        "aria-pressed": pressed.has(name),
      }),
      button("Emergency", () => typeAt(name, "emergency"), { class: "danger" }),
    ),
    button("Say a sound file…", () => say(name), { title: "Its call is recorded, under Records" }),
    h(
      ".keys.stacked",
      selector(
        "Group",
        "group",
        groups.map((id) => [id, groupName(id)]),
        selected,
      ),
      selector("Status", "status", [["", "–"], ...state.session.statuses.map((status) => [status, plain(status)])]),
    ),
  ];
}

function shipKeys({ name, role }) {
  return form(
    ({ nature }) => typeAt(name, `distress ${nature ?? ""}`),
    role !== "epirb" &&
      choose(
        "nature",
        NATURES.map((nature) => [nature, nature]),
        null,
        { class: "grow", "aria-label": "Nature of distress" },
      ),
    h("button.danger", "Distress"),
    button("Cancel", () => typeAt(name, "cancel")),
  );
}
