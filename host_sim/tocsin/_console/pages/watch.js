// The watch officer's view: distress incidents, the plot, the words to speak and NAVTEX.

import { h } from "./dom.js";
import { act, redraw, row, rows, state } from "./link.js";
import {
  age,
  badge,
  button,
  choose,
  clock,
  field,
  focusSoon,
  form,
  keepsWatch,
  newestFirst,
  nothing,
  panel,
  plain,
  scroller,
  twoStep,
} from "./parts.js";
import { degrees, plot } from "./plot.js";

let chosenId = null;
let chosenCoast = null;

export const bearingAndRange = (incident) =>
  incident.range_nm != null && `${degrees(incident.bearing)} ${incident.range_nm.toFixed(1)} NM`;

export function showIncident(incident) {
  [chosenId, chosenCoast] = [incident.id, null];
  location.hash = "watch";
  focusSoon(`[data-incident="${incident.id}"]`);
}

// The words to speak come next, so it also brings up the Watch view.
export async function acknowledgeIncident(incident) {
  if (await act("POST", `/incidents/${incident.id}/acknowledge`)) showIncident(incident);
}

export function watchView() {
  const { coasts } = state.session;
  const incidents = rows("incidents");
  if (!coasts.length && !incidents.length && !rows("navtex").length)
    return nothing("No coast station is attached to this console.");
  const chosen = row("incidents", chosenId) ?? incidents.at(-1);
  const coast = chosenCoast ?? chosen?.station ?? coasts[0];
  const onchange = (event) => ((chosenCoast = event.target.value), redraw());
  const aside = [
    state.session.simulated && h("span.dim", "Other vessels are where the simulation has them"),
    coasts.length > 1 &&
      choose(
        "coast",
        coasts.map((name) => [name, name]),
        coast,
        { key: chosen?.id, onchange, "aria-label": "Centre" },
      ),
  ];
  return h(
    ".columns.watch",
    h(
      ".column",
      panel(
        "Distress incidents",
        { class: "incidents" },
        scroller(
          incidents.length ? incidents.map((each) => card(each, each === chosen)) : nothing("No distress is known."),
        ),
      ),
      wordsPanel(),
    ),
    panel("Plot", { class: "chart", aside }, coast && plot(coast, chosen)),
    navtexPanel(),
  );
}

function card(incident, isChosen) {
  const post = (action) => () => act("POST", `/incidents/${incident.id}/${action}`);
  const facts = {
    MMSI: `${incident.casualty ?? "unknown"}${incident.damaged ? " (damaged call)" : ""}`,
    Position: incident.position ?? "unknown",
    "Bearing, range": bearingAndRange(incident) || "unknown",
    "Heard by": `${incident.station} ${incident.band ? `on ${incident.band.toUpperCase()} ` : ""}at ${clock(incident.since)}`,
  };
  const needsAnswer = !(incident.seen && incident.acknowledged);
  return h(
    "article.incident",
    { key: incident.id, class: isChosen && "selected", tabindex: -1, "data-incident": incident.id },
    h(
      "header",
      h(
        "h3",
        button(incident.name, () => showIncident(incident), { class: "link" }),
      ),
      h("strong.nature.grow", plain(incident.nature)),
      h("time", age(incident.since)),
    ),
    h(
      ".badges",
      incident.acknowledged ? badge("acknowledged", "good") : badge("not acknowledged", "alarm"),
      incident.relayed && badge("relayed", "info"),
      incident.silence && badge("silence imposed", "wait"),
    ),
    h(
      "dl",
      Object.entries(facts).map(([name, value]) => [h("dt", name), h("dd", value)]),
    ),
    keepsWatch() &&
      h(
        ".buttons",
        needsAnswer && button("Acknowledge", post("acknowledge"), { class: "primary" }),
        twoStep(`relay ${incident.id}`, "Relay", post("relay")),
        incident.band && button("Impose silence", post("silence")),
        twoStep(`finish ${incident.id}`, incident.silence ? "End silence" : "End distress", post("finish")),
      ),
  );
}

function wordsPanel() {
  const [latest, ...earlier] = newestFirst(rows("words")).slice(0, 3);
  const script = (words, isOld) =>
    h(
      "blockquote.words",
      { key: words.id, class: isOld && "old" },
      h("p.dim", `${clock(words.at)} · ${words.station}${words.frequency ? ` · on ${words.frequency}` : ""}`),
      words.words.split(", ").map((line) => h("p", line)),
    );
  return panel(
    "Words to speak",
    { class: "speak", "aria-live": "polite" },
    scroller(
      latest
        ? [script(latest), earlier.map((words) => script(words, true))]
        : nothing("After each action, its words appear here."),
    ),
  );
}

function navtexPanel() {
  const subjects = Object.entries(state.session.navtex_subjects).map(([letter, name]) => [letter, `${letter} ${name}`]);
  const priorities = [
    ["important", "Important: when clear"],
    ["vital", "Vital: at once"],
    ["routine", "Routine: next slot"],
  ];
  const message = (each) =>
    h(
      "article.navtex",
      { key: each.id },
      h(
        "header",
        h("b", each.id),
        h("span.dim.grow", each.subject),
        badge(each.state, each.state === "queued" ? "wait" : "good"),
      ),
      h("pre", each.text),
    );
  const messages = newestFirst(rows("navtex"));
  return panel(
    "NAVTEX",
    { class: "broadcasts" },
    scroller(messages.length ? messages.map(message) : nothing("No messages yet.")),
    keepsWatch() &&
      subjects.length > 0 &&
      h(
        ".body.stacked",
        form(
          (body) => act("POST", "/navtex", body),
          field("Subject", choose("subject", subjects)),
          field("Priority", choose("priority", priorities)),
          field("Text", h("textarea", { name: "text", rows: 2, required: true, maxlength: 360 })),
          h("button", "Broadcast"),
        ),
      ),
  );
}
