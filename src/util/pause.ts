const INTERVAL = 100;

let lastPause = 0;

/**
 * Lets the event loop turn, at most ten times a second. Long loops call this because Chromium gives a busy worker two
 * seconds before it ends one that was terminated.
 */
export async function pause(): Promise<void> {
  if (performance.now() < lastPause + INTERVAL) return;
  await new Promise((resolve) => setTimeout(resolve));
  lastPause = performance.now();
}
