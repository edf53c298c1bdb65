// The simulation as a toy: radios to press, faults to inject, and its clock.

import { channelStrip, queuePanel } from "./channels.js";
import { h } from "./dom.js";
import { act, redraw, rows, state, tell } from "./link.js";
import { age, button, choose, field, form, nothing, panel, scroller, supervises } from "./parts.js";
import { openRadio, radios } from "./radio.js";
import { tourPanel } from "./tour.js";

const SPEEDS = [
  [0, "Pause"],
  [0.25, "¼×"],
  [1, "1×"],
  [4, "4×"],
  [20, "20×"],
];
const SUGGESTIONS = 30;
// Each fault's name, and the key that it needs.
const FAULTS = {
  jam: ["Jam a channel", "channel"],
  power_cut: ["Cut the power", "station"],
  cut_wire: ["Cut a wire", "station"],
  out_of_range: ["Put out of range", "station"],
  deaf: ["Break a receiver", "station"],
  mute: ["Break a transmitter", "station"],
  loss: ["Lose frames", "rate"],
  bit_errors: ["Damage bits", "rate"],
};

let kind = "jam";
let typed = "";

export function playView() {
  const opened = radios();
  const opener = form(openNamed, stationInput("Station to open"), h("button", "Open"));
  return [
    channelStrip(),
    h(
      ".columns.play",
      h(".column", tourPanel(), rows("channels").length > 0 && queuePanel(), supervises() && simulationPanel()),
      panel(
        "Radios",
        { aside: opener },
        scroller(
          opened.length ? h(".radios", opened) : [nothing("Open any station as a radio, or take the tour."), samples()],
        ),
      ),
    ),
    h(
      "datalist",
      { id: "stations" },
      suggestions().map(({ name, role }) => h("option", { key: name, value: name }, role)),
    ),
  ];
}

const suggestions = () => state.stations.filter(({ name }) => name.toLowerCase().includes(typed)).slice(0, SUGGESTIONS);

function samples() {
  const firsts = ["mobile", "portable", "ship", "epirb", "dispatcher"].map((role) =>
    state.stations.find((each) => each.role === role),
  );
  return h(
    ".buttons.centred",
    firsts.filter(Boolean).map(({ name, role }) => button(`${name} (${role})`, () => openRadio(name))),
  );
}

function stationInput(label) {
  const oninput = (event) => ((typed = event.target.value.trim().toLowerCase()), redraw());
  return h("input", {
    type: "text",
    name: "station",
    list: "stations",
    required: true,
    "aria-label": label,
    placeholder: "Station",
    oninput,
  });
}

function openNamed({ station }) {
  const found = state.stations.find(({ name }) => name === station.trim()) ?? suggestions()[0];
  if (!found) return tell(`There is no station '${station}'.`, "alarm");
  typed = "";
  openRadio(found.name);
  return true;
}

function simulationPanel() {
  const speed = ([value, label]) =>
    button(label, () => act("PUT", "/simulation/speed", { speed: value }), {
      class: "chip",
      "aria-pressed": state.speed === value,
    });
  const where = {
    channel: () =>
      field(
        "Channel",
        choose(
          "channel",
          rows("channels").map(({ number }) => [number, number]),
        ),
      ),
    station: () => field("Station", stationInput("Station to break")),
    rate: () =>
      field(
        "Share",
        choose(
          "rate",
          [
            [0.001, "0.1 %"],
            [0.01, "1 %"],
            [0.1, "10 %"],
            [0.3, "30 %"],
          ],
          0.1,
        ),
      ),
  }[FAULTS[kind][1]]();
  const onchange = (event) => ((kind = event.target.value), redraw());
  const line = (fault) =>
    h(
      "li",
      { key: fault.id },
      h("b.grow", fault.description),
      h("time", age(fault.since)),
      button("Mend", () => act("DELETE", `/faults/${fault.id}`), { "aria-label": `Mend ${fault.description}` }),
    );
  return panel(
    "Simulation",
    { class: "simulation" },
    h(
      ".body",
      h(".chips", { role: "group", "aria-label": "Speed" }, SPEEDS.map(speed)),
      h(
        ".stacked",
        form(
          (body) => act("POST", "/faults", body),
          field(
            "Fault",
            choose(
              "kind",
              Object.entries(FAULTS).map(([name, [label]]) => [name, label]),
              kind,
              { onchange },
            ),
          ),
          where,
          h("button", "Inject"),
        ),
      ),
    ),
    scroller(h("ul.list", rows("faults").map(line))),
  );
}
