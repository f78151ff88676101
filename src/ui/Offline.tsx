import { useEffect, useState, type ReactNode } from 'react';
import { Notice } from './kit/Notice.tsx';

async function keepCached(onRelease: (release: string) => void): Promise<void> {
  const { serviceWorker, locks } = navigator;
  serviceWorker.onmessage = ({ data }) => onRelease(data);
  // Held until the tab goes, however it goes. The service worker keeps the cache of this name for that long.
  const cache = `click-lab ${new URL('.', location.href)} ${__BUILD__}`;
  locks?.request(cache, { mode: 'shared' }, () => new Promise(() => {})).catch(() => {});
  // The first screen comes first.
  await new Promise((resolve) => setTimeout(resolve, 500));
  const script = new URL('service-worker.js', location.href).href;
  const { controller } = serviceWorker;
  // In Chromium, to register again would bring back a worker that has just given up its address.
  if (controller?.scriptURL !== script) return void (await serviceWorker.register(script));
  controller.postMessage('opened');
  await (await serviceWorker.getRegistration())?.update();
}

/** Has the site cached for use offline, and says when a newer release has replaced the one in this tab. */
export function Offline(): ReactNode {
  const [isStale, setStale] = useState(false);
  useEffect(() => {
    // Where service workers are forbidden, the lab simply needs its host.
    if (import.meta.env.PROD) keepCached((release) => setStale(release !== __BUILD__)).catch(() => {});
  }, []);
  return (
    isStale && (
      <Notice>
        A new release of Click Lab is ready. <button onClick={() => location.reload()}>Reload</button>
      </Notice>
    )
  );
}
