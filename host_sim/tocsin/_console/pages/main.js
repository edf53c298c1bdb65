// The frame around the views: signing in, the tabs, the alarms and the keyboard.

import { alarmStrip, loudest, newEmergencies, newFailures, newIncidents } from "./alarms.js";
import { dispatchView } from "./dispatch.js";
import { draw, h } from "./dom.js";
import { equipmentView } from "./equipment.js";
import { follow, hasToken, onChange, redraw, rows, signIn, signOut, state } from "./link.js";
import { badge, button, clock, field, focusSoon, form } from "./parts.js";
import { playView } from "./play.js";
import { loadRecords, recordsView } from "./records.js";
import { callBar } from "./selection.js";
import { isBlocked, sound, unblock } from "./sound.js";
import { watchView } from "./watch.js";

const VIEWS = {
  dispatch: { label: "Dispatch", view: dispatchView, open: () => rows("emergencies").length },
  watch: { label: "Watch", view: watchView, open: () => rows("incidents").length },
  equipment: {
    label: "Equipment",
    view: equipmentView,
    open: () => rows("equipment").filter((each) => each.health === "failed").length,
  },
  records: { label: "Records", view: recordsView, enter: loadRecords },
  play: { label: "Play", view: playView },
};

const root = document.getElementById("app");
let entered = null;
let view = null;

const offered = () => Object.keys(VIEWS).filter((name) => name !== "play" || state.session.simulated);

function current() {
  const usual = state.session.role === "watch" || !rows("channels").length ? "watch" : "dispatch";
  return offered().find((name) => `#${name}` === location.hash) ?? usual;
}

function header(name) {
  const { session, speed } = state;
  const tab = (each) => {
    const count = VIEWS[each].open?.();
    return h(
      "a",
      { href: `#${each}`, "aria-current": each === name ? "page" : null },
      VIEWS[each].label,
      count > 0 && badge(count, "alarm"),
    );
  };
  const pace = speed === 1 ? "" : speed ? ` ${speed}×` : " paused";
  return h(
    "header.masthead",
    h("img", { src: "bell.svg", alt: "", width: 22, height: 22 }),
    h("h1", session.title),
    h("nav.grow", offered().map(tab)),
    session.simulated && badge(`Simulation${pace}`, pace ? "wait" : "info"),
    h("time.clock", clock(state.now), h("small", " UTC")),
    h("span.operator", session.operator, session.agency && h("small", ` ${session.agency}`)),
    button("Sign out", () => signOut(), { class: "quiet" }),
  );
}

function frame(everything) {
  const name = current();
  if (entered !== name) VIEWS[(entered = name)].enter?.();
  if (everything || !view)
    view = h("main", { key: name, class: !state.connected && "stale", tabindex: -1 }, VIEWS[name].view());
  return [
    h(
      ".pinned",
      header(name),
      !state.connected &&
        h(
          ".bar.lost",
          { role: "alert" },
          `NO CONNECTION to the server. This is how things stood at ${clock(state.now)}. Trying again…`,
        ),
      alarmStrip(),
      callBar(),
    ),
    view,
    h(
      ".corner",
      h("div", { role: "status" }, state.notice && h("p.notice", { class: state.notice.tone }, state.notice.text)),
      isBlocked() && h("p.notice.wait", "Alarms are silent until you click or press a key."),
    ),
  ];
}

function signInPage() {
  return h(
    "main.sign-in",
    h("img", { src: "bell.svg", alt: "", width: 48, height: 48 }),
    h("h1", "Tocsin control centre"),
    hasToken()
      ? h("p.dim", "Connecting…")
      : [
          h("p.dim", "Your token is in access.toml. The console said where that is when it started."),
          form(
            ({ token }) => signIn(token),
            field("Token", h("input", { type: "password", name: "token", required: true, autofocus: true })),
            h("button.primary", "Sign in"),
          ),
          state.refusedToken && h("p.notice.alarm", { role: "alert" }, "That token is not known."),
        ],
  );
}

onChange((everything) => {
  const waiting = newEmergencies().length + newIncidents().length + newFailures().length;
  sound(loudest());
  document.title = `${waiting ? `(${waiting}) ${loudest().toUpperCase()} · ` : ""}Tocsin control centre`;
  draw(root, state.session ? frame(everything) : signInPage());
});

function shortcut(event) {
  if (!state.session || event.ctrlKey || event.altKey || event.metaKey) return;
  const typing = event.target.matches("input, textarea, select");
  const view = /^[1-9]$/.test(event.key) && offered()[event.key - 1];
  if (event.key === "F2")
    (document.querySelector(".alarms .acknowledge") ?? document.querySelector(".alarms button"))?.focus();
  else if (!typing && (view || event.key === "/")) {
    location.hash = view || "dispatch";
    focusSoon(view ? "main" : "#search");
  } else return;
  event.preventDefault();
}

// The token comes in the fragment, which no server sees, and is taken out of the address at once.
function readAddress() {
  const token = /^#token=(.+)/.exec(location.hash)?.[1];
  if (token) {
    history.replaceState(null, "", location.pathname);
    signIn(token);
  }
  redraw();
  return token;
}

addEventListener("keydown", shortcut);
addEventListener("hashchange", readAddress);
for (const gesture of ["keydown", "click"]) addEventListener(gesture, () => unblock(redraw), true);
if (navigator.userActivation?.hasBeenActive) unblock(redraw);
if (!readAddress() && hasToken()) follow();
