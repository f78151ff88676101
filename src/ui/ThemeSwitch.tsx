import { useEffect, type ReactNode } from 'react';
import { setHash } from './kit/hash.ts';
import { useLinkChoice } from './kit/link-problems.ts';

/** The system's theme applies until the user picks the other one. */
export function ThemeSwitch(): ReactNode {
  const chosen = useLinkChoice('theme', ['light', 'dark']);
  useEffect(() => void (document.documentElement.dataset.theme = chosen ?? ''), [chosen]);
  const isDark = chosen ? chosen === 'dark' : matchMedia('(prefers-color-scheme: dark)').matches;
  return (
    <button className="quiet controls" onClick={() => setHash({ theme: isDark ? 'light' : 'dark' })}>
      {isDark ? 'Light theme' : 'Dark theme'}
    </button>
  );
}
