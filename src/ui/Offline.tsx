import { useEffect, useState, type ReactNode } from 'react';
import { Notice } from './kit/Notice.tsx';

/** Has the site cached for use offline, and says when a newer release has replaced the one in this tab. */
export function Offline(): ReactNode {
  const [isStale, setStale] = useState(false);
  useEffect(() => {
    // The first screen comes first. Where service workers are forbidden, the lab simply needs its host.
    const timer = setTimeout(async () => {
      try {
        if (!import.meta.env.PROD) return;
        navigator.serviceWorker.onmessage = ({ data }) => setStale(data !== __BUILD__);
        await navigator.serviceWorker.register('service-worker.js');
      } catch {
        return;
      }
    }, 500);
    return () => clearTimeout(timer);
  }, []);
  return (
    isStale && (
      <Notice>
        A new release of Click Lab is ready. <button onClick={() => location.reload()}>Reload</button>
      </Notice>
    )
  );
}
