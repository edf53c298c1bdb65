// Words and small pieces that the views share.

import { h } from "./dom.js";
import { redraw, row, rows, state } from "./link.js";

const CONFIRM_MS = 5000;
const EVERYBODY = 0xffff;

export const plain = (word) => (word ?? "").replaceAll(/[_-]/g, " ");
export const clock = (at) => new Date(at).toISOString().slice(11, 19);
export const dayAndClock = (at) => new Date(at).toISOString().slice(0, 19).replace("T", " ");
export const unitName = (id) => row("units", id)?.name ?? `unit ${id}`;
export const groupName = (id) => (id === EVERYBODY ? "All units" : (row("groups", id)?.name ?? `group ${id}`));
export const partyName = (call) =>
  call.group ? groupName(call.group) : call.target ? unitName(call.target) : "In use";
export const newestFirst = (list) => list.sort((one, other) => other.at - one.at || other.id - one.id);

export function length(milliseconds) {
  const seconds = Math.max(0, Math.floor(milliseconds / 1000));
  const two = (number) => String(Math.floor(number)).padStart(2, "0");
  const minutes =
    seconds < 3600 ? Math.floor(seconds / 60) : `${Math.floor(seconds / 3600)}:${two((seconds / 60) % 60)}`;
  return `${minutes}:${two(seconds % 60)}`;
}

export const age = (since) => length(state.now - since);

// The server enforces these. Here they only decide which buttons are offered.
export const supervises = () => state.session.role === "supervisor";
export const keepsWatch = () => supervises() || state.session.role === "watch";
export const commands = (agency) =>
  supervises() || (state.session.role === "dispatcher" && [null, agency].includes(state.session.agency));
export const ownGroups = () => rows("groups").filter((group) => commands(group.agency));

export const button = (label, onclick, props = {}) => h("button", { type: "button", onclick, ...props }, label);
export const badge = (text, tone) => h("span.badge", { class: tone }, text);
export const nothing = (text) => h("p.nothing", text);
export const field = (label, control) => h("label.field", h("span", label), control);

export function panel(title, props, ...children) {
  const { aside, ...rest } = props;
  const heading = h("header", h("h2", title), aside);
  return h("section.panel", { "aria-label": title, tabindex: -1, ...rest }, heading, children);
}

export const scroller = (...children) => h(".scroll", children);

export function table(headings, lines) {
  return h(
    "table",
    h(
      "thead",
      h(
        "tr",
        headings.map((text) => h("th", { scope: "col" }, text)),
      ),
    ),
    h("tbody", lines),
  );
}

// `options` are [value, text] pairs.
export function choose(name, options, chosen, props = {}) {
  const option = ([value, text]) =>
    h("option", { key: value, value, selected: String(value) === String(chosen) }, text);
  return h("select", { name, ...props }, options.map(option));
}

// `submit` gets the fields by name. If it resolves to true, what was typed is cleared.
export function form(submit, ...children) {
  const onsubmit = async (event) => {
    event.preventDefault();
    const element = event.target;
    if ((await submit(Object.fromEntries(new FormData(element)))) === true) {
      element.querySelectorAll("input[type=text], textarea").forEach((input) => (input.value = ""));
    }
  };
  return h("form.line", { onsubmit, autocomplete: "off" }, children);
}

let confirming = null;

// For what cannot be taken back. It is not a dialog, since nothing may cover an alarm.
export function twoStep(key, label, action, props = {}) {
  const onclick = (event) => {
    if (confirming?.key !== key) {
      const mine = (confirming = { key });
      setTimeout(() => confirming === mine && ((confirming = null), redraw()), CONFIRM_MS);
    } else if (event.detail < 2) {
      confirming = null;
      action();
    }
    redraw();
  };
  return confirming?.key === key
    ? button(`Confirm: ${label}`, onclick, { class: "danger" })
    : button(label, onclick, props);
}

export function noteList(notes, withStation = true) {
  const line = (note) =>
    h(
      "li",
      { key: note.id, class: note.tone },
      h("time", clock(note.at)),
      h("span", withStation && note.station !== "(console)" && h("b", `${note.station} `), note.text),
    );
  return h("ol.notes", notes.map(line));
}

// Once the redraw that is on its way has put the element there.
export function focusSoon(selector) {
  redraw();
  queueMicrotask(() => document.querySelector(selector)?.focus());
}
