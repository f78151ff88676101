import { createContext, startTransition, useContext, useEffect, useState, type RefObject } from 'react';

/** A chart that is out of sight is drawn only once its data has been still for this long. */
const STILL_MS = 1200;

/** While this is true, charts out of sight are not drawn at all: the workers need the cores. */
export const Working = createContext(false);

let queue = Promise.resolve();

/** By the whole card, whose buttons export what is drawn. */
function isInSight(element: HTMLElement | null): boolean {
  const box = element?.closest('.card')?.getBoundingClientRect();
  return box !== undefined && box.top < innerHeight && box.bottom > 0;
}

/** recharts finishes its work in the next frames. A hidden tab has none, hence the timer. */
function twoFrames(): Promise<unknown> {
  return new Promise((resolve) => {
    requestAnimationFrame(() => requestAnimationFrame(() => setTimeout(resolve, 20)));
    setTimeout(resolve, 300);
  });
}

/** Follows `value`, one chart after another, so that a screen of charts never blocks the page. */
export function useInTurn<T>(value: T, element: RefObject<HTMLElement | null>): T | undefined {
  const [shown, setShown] = useState<T>();
  const isWorking = useContext(Working);
  const [latest] = useState({ value, isQueued: false });
  useEffect(() => {
    latest.value = value;
    if (shown === value) return;
    const listening = new AbortController();
    const draw = (): void => {
      if (latest.isQueued) return;
      latest.isQueued = true;
      queue = queue.then(async () => {
        latest.isQueued = false;
        startTransition(() => setShown(latest.value));
        await twoFrames();
      });
    };
    const drawIfInSight = (): void => void (isInSight(element.current) && draw());
    drawIfInSight();
    addEventListener('scroll', drawIfInSight, { signal: listening.signal, passive: true });
    const timer = setTimeout(isWorking ? drawIfInSight : draw, STILL_MS);
    return () => {
      listening.abort();
      clearTimeout(timer);
    };
  }, [value, shown, latest, element, isWorking]);
  return shown;
}
