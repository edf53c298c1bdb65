// Trunking in five steps, played on the running system with its own radios.

import { h } from "./dom.js";
import { act, attempt, redraw, request, row, rows, state, typeAt } from "./link.js";
import { button, groupName, panel, supervises } from "./parts.js";
import { closeRadios, openRadio, pushToTalk } from "./radio.js";

const PRESS_GAP_MS = 400; // so that the eye can follow

let step = 0;
let busy = false;
let cast = []; // the units whose buttons the tour has pressed
let victim = null;
let jam = null;

const trafficChannels = () => rows("channels").length - 1;

// The users of each group that nobody has called, most important group first. Other users carry on meanwhile.
function quietGroups() {
  const usable = (unit) => ["mobile", "portable"].includes(unit.role) && unit.presence === "present" && !unit.locked;
  const taken = [...cast, ...rows("channels"), ...rows("queue"), ...rows("emergencies")].map((each) => each.group);
  const groups = rows("groups").filter((group) => !taken.includes(group.id));
  const units = rows("units").filter(usable);
  return groups
    .sort((one, other) => (one.priority ?? 5) - (other.priority ?? 5))
    .map((group) => units.filter((unit) => unit.group === group.id))
    .filter((users) => users.length);
}

async function press(unit) {
  cast.push(unit);
  await pushToTalk(unit.name, true);
  await new Promise((resolve) => setTimeout(resolve, PRESS_GAP_MS));
}

const STEPS = [
  {
    title: "Many groups, few channels",
    text: () => `${rows("groups").length} groups share ${trafficChannels()} channels, and none owns one. Every idle radio
      listens to the control channel, where the controller lends out the others call by call.`,
    label: "Make a call",
    async play() {
      const [talker, listener] = quietGroups()[0] ?? [];
      [listener, talker].filter(Boolean).forEach((unit) => openRadio(unit.name));
      if (talker) await press(talker);
    },
  },
  {
    title: "A call borrows a channel",
    text: () => `A radio asks on the control channel, and is lent a free one. All radios of its group
      ${cast[0] ? `(${groupName(cast[0].group)})` : ""} follow it there by themselves. No other group hears the call.`,
    label: "Fill every channel",
    async play() {
      const waiting = () => cast.find((unit) => row("queue", unit.id));
      const next = () => quietGroups().at(rows("channels").some((each) => each.state === "free") ? 0 : -1)?.[0];
      while (!waiting() && next()) await press(next());
      if (waiting()) openRadio(waiting().name);
    },
  },
  {
    title: "When all are busy, calls queue",
    text: () => `Nobody talks over anybody. A call that finds no channel waits in the queue, by priority and then by age.
      Its radio is called back when one is free.`,
    label: "Press an emergency button",
    async play() {
      victim = quietGroups()[0]?.[0] ?? cast.at(-1);
      if (!victim) return;
      openRadio(victim.name);
      await typeAt(victim.name, "emergency");
      await press(victim);
    },
  },
  {
    title: "An emergency never waits",
    text: () => `With no channel free, the controller cuts off the least important call and hands its channel over. The
      alarm above sounds until a dispatcher acknowledges it: do that now.`,
    label: "Jam the control channel",
    async play() {
      await releaseAll();
      const channel = rows("channels").find((each) => each.state === "control")?.number ?? 1;
      await attempt(async () => (jam = await (await request("POST", "/faults", { kind: "jam", channel })).json()));
    },
  },
  {
    title: "No one channel is vital",
    text: () => `Within seconds the controller notices, and moves control to another channel. The radios find it again,
      and calls go on with one channel fewer.`,
    label: "Put everything back",
    play: tidyUp,
  },
];

async function releaseAll() {
  for (const unit of cast.splice(0)) {
    await pushToTalk(unit.name, false);
    await typeAt(unit.name, "cancel");
  }
}

async function tidyUp() {
  await releaseAll();
  if (row("faults", jam?.id)) await act("DELETE", `/faults/${jam.id}`);
  if (row("emergencies", victim?.id)) await act("POST", `/emergencies/${victim.id}/clear`);
  [victim, jam] = [null, null];
  closeRadios();
}

async function advance(play, next) {
  if (busy) return;
  busy = true;
  if (!state.speed) await act("PUT", "/simulation/speed", { speed: 1 });
  await play();
  [step, busy] = [next, false];
  redraw();
}

export function tourPanel() {
  const { title, text, label, play } = STEPS[step];
  const hasEnough = state.session.control_channels > 1 && rows("groups").length > trafficChannels();
  return (
    hasEnough &&
    panel(
      "Trunking in two minutes",
      { class: "tour", aside: h("span.dim", `${step + 1} of ${STEPS.length}`) },
      h(
        ".body",
        h("div", { "aria-live": "polite" }, h("h3", title), h("p", text())),
        supervises() &&
          h(
            ".buttons",
            button(`${label} →`, () => advance(play, (step + 1) % STEPS.length), {
              class: "primary",
              "aria-disabled": busy,
            }),
            step > 0 && button("Stop", () => advance(tidyUp, 0), { class: "quiet" }),
          ),
      ),
    )
  );
}
