// The page's end of the API: the token, the picture as the server streams it, and actions.

const SILENCE_MS = 5000; // the server sends its clock every second
const VIEW_LAG_MS = 200; // alarms are drawn at once; the view below them gathers its changes for this long
const RETRY_MS = 1000;
const NOTICE_MS = 6000;

export const state = {
  session: null,
  tables: {},
  stations: [],
  now: 0,
  speed: 1,
  connected: false,
  refusedToken: false,
  notice: null,
};

let render = () => {};
let pending = null;
let viewTimer = null;
let following = null;

export function onChange(listener) {
  render = listener;
}

// A microtask, since frames and timers are held back in a hidden tab, and an alarm must still sound.
function schedule(everything) {
  if (!pending) {
    queueMicrotask(() => {
      const asked = pending;
      pending = null;
      render(asked.everything);
    });
  }
  pending = { everything: everything || pending?.everything };
}

export const redraw = () => schedule(true);

export const rows = (table) => Object.values(state.tables[table] ?? {});
export const row = (table, key) => state.tables[table]?.[key];
export const hasToken = () => Boolean(sessionStorage.getItem("token"));

export async function request(method, path, body, signal) {
  const headers = { Authorization: `Bearer ${sessionStorage.getItem("token")}` };
  const isJson = body && !(body instanceof Blob);
  if (isJson) headers["Content-Type"] = "application/json";
  const response = await fetch(`api${path}`, { method, headers, signal, body: isJson ? JSON.stringify(body) : body });
  if (response.status === 401) signOut(true);
  if (!response.ok) throw new Error((await response.json().catch(() => null))?.detail ?? response.statusText);
  return response;
}

export const get = async (path, signal) => (await request("GET", path, null, signal)).json();

export function tell(text, tone = "good") {
  const notice = (state.notice = { text, tone });
  setTimeout(
    () => {
      if (state.notice === notice) state.notice = null;
      redraw();
    },
    tone === "good" ? NOTICE_MS / 2 : NOTICE_MS,
  );
  redraw();
}

// Runs some requests, and shows why if one fails. Resolves to whether they all went through.
export async function attempt(work) {
  try {
    await work();
    return true;
  } catch (error) {
    tell(`Not done: ${error instanceof TypeError ? "the server cannot be reached" : error.message}`, "alarm");
    return false;
  } finally {
    redraw();
  }
}

export const act = (method, path, body) => attempt(() => request(method, path, body));
export const stationPath = (name) => `/stations/${encodeURIComponent(name)}`;
export const typeAt = (name, line) => act("POST", `${stationPath(name)}/lines`, { line });

export function signIn(token) {
  if (!/^[!-~]+$/.test(token.trim())) return signOut(true);
  sessionStorage.setItem("token", token.trim());
  state.refusedToken = false;
  follow();
}

export function signOut(refused = false) {
  sessionStorage.removeItem("token");
  following?.abort();
  following = null;
  Object.assign(state, { session: null, tables: {}, connected: false, refusedToken: refused });
  redraw();
}

export async function follow() {
  following?.abort();
  const mine = (following = new AbortController());
  redraw();
  while (following === mine) {
    await listen(mine.signal).catch(() => {});
    if (following !== mine) return;
    state.connected = false;
    redraw();
    await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
  }
}

// EventSource cannot send a header, and a token in the address would end up in logs.
async function listen(outer) {
  const watchdog = new AbortController();
  const signal = AbortSignal.any([outer, watchdog.signal]);
  let timer = setTimeout(() => watchdog.abort(), 3 * SILENCE_MS);
  try {
    const [session, stations] = await Promise.all([get("/session", signal), get("/stations", signal)]);
    const response = await request("GET", "/picture/stream", null, signal);
    const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
    let held = "";
    for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
      clearTimeout(timer);
      timer = setTimeout(() => watchdog.abort(), SILENCE_MS);
      const messages = (held + chunk.value).split("\n\n");
      held = messages.pop();
      for (const message of messages) apply(JSON.parse(message.slice("data: ".length)), session, stations);
    }
  } finally {
    clearTimeout(timer);
  }
}

function apply({ whole, tables, now, speed }, session, stations) {
  if (whole) state.tables = {};
  for (const [name, changed] of Object.entries(tables)) {
    const table = (state.tables[name] ??= Object.create(null));
    for (const [key, value] of Object.entries(changed)) {
      if (value) table[key] = value;
      else delete table[key];
    }
  }
  Object.assign(state, { session, stations, now, speed, connected: true });
  schedule(whole);
  viewTimer ??= setTimeout(() => ((viewTimer = null), redraw()), VIEW_LAG_MS);
}
