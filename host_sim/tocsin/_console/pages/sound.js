// The alarm tones. Each pattern is a loop in the audio engine, so it goes on while the tab is hidden.

// [hertz, seconds] steps, with 0 for silence.
const PATTERNS = {
  emergency: [
    [960, 0.22],
    [640, 0.22],
    [960, 0.22],
    [640, 0.22],
    [0, 0.3],
  ],
  distress: [
    [2200, 0.25],
    [1300, 0.25],
  ],
  equipment: [
    [520, 0.15],
    [0, 0.1],
    [520, 0.15],
    [0, 2.6],
  ],
};
const VOLUME = 0.25;
const EDGE_S = 0.01;

let context = null;
let playing = null;

// A browser makes no sound until the user has touched the page.
export const isBlocked = () => context?.state !== "running";

export function unblock(changed) {
  context ??= new AudioContext();
  context.onstatechange = changed;
  if (isBlocked()) context.resume();
}

export function sound(name) {
  if (!context || name === (playing?.name ?? null)) return;
  playing?.source.stop();
  playing = null;
  if (name) {
    const source = new AudioBufferSourceNode(context, { buffer: synthesise(PATTERNS[name]), loop: true });
    source.connect(context.destination);
    source.start();
    playing = { name, source };
  }
}

function synthesise(steps) {
  const rate = context.sampleRate;
  const samples = steps.flatMap(([hertz, seconds]) =>
    Array.from({ length: Math.round(seconds * rate) }, (_, index) => {
      const time = index / rate;
      return VOLUME * Math.min(1, time / EDGE_S, (seconds - time) / EDGE_S) * Math.sin(2 * Math.PI * hertz * time);
    }),
  );
  const buffer = context.createBuffer(1, samples.length, rate);
  buffer.copyToChannel(Float32Array.from(samples), 0);
  return buffer;
}
