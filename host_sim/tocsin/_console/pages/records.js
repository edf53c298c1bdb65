// Reports, recorded calls and the log. They are read when asked for, not streamed.

import { h } from "./dom.js";
import { attempt, get, redraw, request, rows, state } from "./link.js";
import {
  badge,
  button,
  choose,
  dayAndClock,
  field,
  form,
  length,
  nothing,
  panel,
  partyName,
  scroller,
  table,
  unitName,
} from "./parts.js";

const HOUR = 3_600_000;
const PERIODS = [
  [HOUR, "Last hour"],
  [24 * HOUR, "Last 24 hours"],
  [168 * HOUR, "Last 7 days"],
  [0, "Everything"],
];
const SECTIONS = { usage: "Reports", calls: "Calls", log: "Log" };
const MOST_BARS = 25;

const asked = { usage: { period: 24 * HOUR }, calls: {}, log: { event: "action" } };
const found = {};
let section = "usage";
let playing = null;
let turn = 0;

const query = (fields) => `?${new URLSearchParams(Object.entries(fields).filter(([, value]) => value))}`;
const period = () => query({ since: Number(asked.usage.period) && Math.max(0, state.now - asked.usage.period) });

export function loadRecords(before) {
  const [name, mine] = [section, ++turn];
  return attempt(async () => {
    const answer = await get(name === "usage" ? `/report${period()}` : `/${name}${query({ ...asked[name], before })}`);
    if (mine === turn) found[name] = before ? [...found[name], ...answer] : answer;
  });
}

export function recordsView() {
  const chip = ([name, label]) =>
    button(label, () => ((section = name), loadRecords(), redraw()), {
      class: "chip",
      "aria-pressed": name === section,
    });
  const [controls, content] = { usage: [usageControls, usage], calls: [callControls, calls], log: [logControls, log] }[
    section
  ];
  const ask = (fields) => void ((asked[section] = fields), loadRecords());
  return [
    h(
      ".toolbar",
      h(".chips", Object.entries(SECTIONS).map(chip)),
      h(
        ".grow",
        { key: section, onchange: (event) => event.target.form.requestSubmit() },
        form(ask, controls(), h("button", "Refresh")),
      ),
      section === "usage" && button("Download CSV", download),
    ),
    found[section] ? content(found[section]) : nothing("Reading the records…"),
  ];
}

const usageControls = () => field("Period", choose("period", PERIODS, asked.usage.period));

const download = () =>
  attempt(async () => {
    const href = URL.createObjectURL(await (await request("GET", `/report.csv${period()}`)).blob());
    Object.assign(document.createElement("a"), { href, download: "tocsin-report.csv" }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  });

const percent = (fraction, digits) => `${(100 * fraction).toFixed(digits)} %`;
const counted = (count, what) => `${count.toLocaleString("en")} ${what}${count === 1 ? "" : "s"}`;

function chart(title, lines, full, figures) {
  const line = (each) =>
    h(
      "tr",
      { key: each.name },
      h("th", { scope: "row" }, each.name),
      h("td.gauge", h("meter", { value: each.fraction, max: full, "aria-label": each.name })),
      figures(each).map((text) => h("td.figure", text)),
    );
  const aside = lines.length > MOST_BARS && h("span.dim", `first ${MOST_BARS} of ${lines.length}; the CSV has all`);
  return panel(
    title,
    { aside },
    scroller(
      lines.length
        ? h("table.bars", h("tbody", lines.slice(0, MOST_BARS).map(line)))
        : nothing("Nothing in this period."),
    ),
  );
}

function usage(report) {
  const of = (name) => report.rows.filter((each) => each.table === name);
  const use = (title, name) =>
    chart(title, of(name), name === "channel" ? 1 : Math.max(1e-6, of(name)[0]?.fraction ?? 0), (each) => [
      percent(each.fraction, 1),
      length(1000 * each.seconds),
      counted(each.count, "call"),
    ]);
  const time = (text) => (text ? dayAndClock(text) : "not restored");
  const failure = (each) =>
    h(
      "tr",
      [each.name, time(each.from_utc), time(each.to_utc), length(1000 * each.seconds)].map((text) => h("td", text)),
    );
  return h(
    ".report",
    use("Use by channel", "channel"),
    chart(`Up-time, of ${length(1000 * report.watched_s)} watched`, of("up_time"), 1, (each) => [
      percent(each.fraction, 2),
      counted(each.count, "failure"),
    ]),
    panel(
      "Failures",
      {},
      scroller(
        of("failure").length
          ? table(["Element", "Failed", "Restored", "Down"], of("failure").reverse().slice(0, 200).map(failure))
          : nothing("None in this period."),
      ),
    ),
    use("Use by group", "group"),
    use("Use by user", "user"),
  );
}

function callControls() {
  const any = (list, pair) => [["", "Any"], ...list.map(pair)];
  return [
    field(
      "Group",
      choose(
        "group",
        any(rows("groups"), (group) => [group.id, group.name]),
        asked.calls.group,
      ),
    ),
    field(
      "Channel",
      choose(
        "channel",
        any(rows("channels"), ({ number }) => [number, number]),
        asked.calls.channel,
      ),
    ),
    field(
      "Speech",
      choose(
        "with_speech",
        [
          ["", "With or without"],
          ["true", "Recorded"],
        ],
        asked.calls.with_speech,
      ),
    ),
  ];
}

const play = (call) =>
  attempt(async () => {
    const sound = await (await request("GET", `/calls/${call.id}/audio`)).blob();
    if (playing) URL.revokeObjectURL(playing);
    playing = URL.createObjectURL(sound);
  });

const older = (list) =>
  list.length > 0 && list.length % 100 === 0 && button("Older", () => loadRecords(list.at(-1).id), { class: "more" });

function calls(list) {
  const mayHear = ["supervisor", "dispatcher"].includes(state.session.role);
  const line = (call) =>
    h(
      "tr",
      { key: call.id },
      h("td.dim", dayAndClock(call.started)),
      h("td", call.channel),
      h("td", h("b", partyName(call))),
      h("td", unitName(call.source)),
      h("td", badge(`P${call.priority}`, call.priority === 1 && "alarm")),
      h("td", call.ended ? length(call.ended - call.started) : badge("in progress", "live")),
      h("td", !call.frames ? h("span.dim", "none") : mayHear ? button("Play", () => play(call)) : "recorded"),
    );
  const aside = playing && h("audio", { key: playing, src: playing, controls: true, autoplay: true });
  return panel(
    "Calls",
    { class: "fill", aside },
    scroller(
      table(["Started, UTC", "Channel", "To", "From", "Priority", "Length", "Speech"], list.map(line)),
      !list.length && nothing("No such calls."),
      older(list),
    ),
  );
}

function logControls() {
  const kinds = [
    ["action", "Operators' actions"],
    ["action_refused", "Refused actions"],
    ["emergency", "Emergencies"],
    ["distress_received", "Distress alerts"],
    ["channel_failed", "Channel failures"],
    ["", "Everything"],
  ];
  return [
    field("Show", choose("event", kinds, asked.log.event)),
    field("Station", h("input", { type: "text", name: "station", value: asked.log.station })),
  ];
}

function log(notes) {
  const line = (note) =>
    h(
      "tr",
      { key: note.id },
      h("td.dim", dayAndClock(note.at)),
      h("td", h("b", note.station)),
      h("td.text", { class: note.tone }, note.text),
    );
  return panel(
    "Log",
    { class: "fill" },
    scroller(
      table(["Time, UTC", "Station", "Event"], notes.map(line)),
      !notes.length && nothing("No such events."),
      older(notes),
    ),
  );
}
