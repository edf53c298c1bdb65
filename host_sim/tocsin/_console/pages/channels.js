// The channels and the queue, which both Dispatch and Play show.

import { h } from "./dom.js";
import { row, rows } from "./link.js";
import { age, badge, nothing, panel, partyName, plain, scroller, unitName } from "./parts.js";

const CROWDED = 10;

export const megahertz = (hertz) => (hertz / 1e6).toFixed(4);
const priority = (level) => level && badge(`P${level}`, level === 1 ? "alarm" : level === 2 ? "wait" : "");

export function channelStrip() {
  const channels = rows("channels");
  const props = { "aria-label": "Channels", class: channels.length > CROWDED && "crowded" };
  return channels.length > 0 && h("ol.channels", props, channels.map(card));
}

function card(channel) {
  const [headline, detail] = {
    control: ["Control", "Gives out the others"],
    free: ["Free", `${megahertz(channel.down_hz)} MHz`],
    failed: [channel.reason === "switched_off" ? "Out of service" : "Failed", plain(channel.reason)],
    call: [partyName(channel), channel.talker && unitName(channel.talker)],
  }[channel.state];
  const inCall = channel.state === "call";
  const classes = [channel.state, inCall && channel.priority === 1 && "emergency"];
  return h(
    "li.channel",
    { key: channel.number, class: classes, "data-channel": channel.number },
    h(
      ".top",
      h("span", `CH ${channel.number}`),
      inCall && priority(channel.priority),
      inCall && h("time", age(channel.since)),
    ),
    h("strong", { title: headline }, headline),
    h("span.detail", detail),
  );
}

export function queuePanel() {
  const queue = rows("queue").sort((one, other) => one.priority - other.priority || one.since - other.since);
  const line = (waiting) =>
    h(
      "li",
      { key: waiting.source },
      priority(waiting.priority),
      h("b", unitName(waiting.source)),
      h("span.dim.grow", `for ${partyName(waiting)}`),
      h("time", age(waiting.since)),
    );
  const free = rows("channels").filter((channel) => channel.state === "free").length;
  return panel(
    "Queue",
    { class: "queue", aside: queue.length ? badge(`${queue.length} waiting`, "wait") : h("span.dim", `${free} free`) },
    scroller(queue.length ? h("ol.list", queue.map(line)) : nothing("Nobody is waiting for a channel.")),
  );
}

// The channel of each group that is in a call.
export function channelsByGroup() {
  const calls = rows("channels").filter((channel) => channel.group);
  return new Map(
    calls.flatMap((channel) => (row("groups", channel.group)?.patch ?? [channel.group]).map((id) => [id, channel])),
  );
}
