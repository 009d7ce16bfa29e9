// The sounds. Each is a loop in the audio thread, so it repeats with no timer of the page's.

const SAMPLE_HZ = 16_000;
const VOLUME = 0.5;
const EDGE_S = 0.01;
/** How long a browser may take to start a sound that it allows. */
const STARTING_MS = 1500;

/** Each pulse is `[start in s, length in s, Hz]`. */
const TUNES = {
  lost: {
    everyS: 2,
    pulses: [
      [0, 0.5, 660],
      [0.5, 0.5, 440],
    ],
  },
  1: { everyS: 2, pulses: [0, 0.22, 0.44, 0.66].map((start) => [start, 0.15, 1047]) },
  2: {
    everyS: 6,
    pulses: [
      [0, 0.25, 784],
      [0.4, 0.25, 784],
    ],
  },
  3: {
    everyS: 15,
    pulses: [
      [0, 0.2, 523],
      [0.2, 0.35, 659],
    ],
  },
};

const context = new AudioContext();
const loadedAt = performance.now();
let playing = null;

/** Browsers allow no sound until someone has clicked or typed in the page. */
export const isBlocked = () =>
  context.state !== "running" && performance.now() - loadedAt > STARTING_MS;

export function unblock() {
  if (context.state !== "running") context.resume();
}

/** Repeats a tune until it is given another, or null. */
export function sound(tune) {
  if (tune === (playing?.tune ?? null)) return;
  playing?.source.stop();
  playing = tune === null ? null : { tune, source: start(tune, true) };
}

export const soundOnce = (tune) => start(tune, false);

function start(tune, loop) {
  const source = new AudioBufferSourceNode(context, { buffer: recording(TUNES[tune]), loop });
  source.connect(context.destination);
  source.start();
  return source;
}

function recording({ everyS, pulses }) {
  const buffer = new AudioBuffer({ length: everyS * SAMPLE_HZ, sampleRate: SAMPLE_HZ });
  const samples = buffer.getChannelData(0);
  for (const [startS, lengthS, hz] of pulses) {
    for (let at = 0; at < lengthS * SAMPLE_HZ; at++) {
      const timeS = at / SAMPLE_HZ;
      const envelope = Math.min(1, timeS / EDGE_S, (lengthS - timeS) / EDGE_S);
      const phase = 2 * Math.PI * hz * timeS;
      const wave = Math.sin(phase) + Math.sin(3 * phase) / 3;
      samples[Math.round(startS * SAMPLE_HZ) + at] = VOLUME * envelope * wave;
    }
  }
  return buffer;
}
