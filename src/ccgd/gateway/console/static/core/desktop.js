// One desktop notification at a time, so that a flood does not bury the screen.

let shown = null;

/** "granted", "denied" or "default". */
export const permission = () => globalThis.Notification?.permission ?? "denied";
export const askPermission = () => Notification.requestPermission();

/** Of several tabs that give the same `tag`, one is shown. */
export function notify(title, body, tag) {
  if (permission() !== "granted") return;
  withdraw();
  try {
    shown = new Notification(title, { body, tag, requireInteraction: true });
  } catch {
    return; // Phones allow them only from a service worker.
  }
  shown.onclick = () => {
    window.focus();
    withdraw();
  };
}

export const shownTag = () => shown?.tag;

export function withdraw() {
  shown?.close();
  shown = null;
}
