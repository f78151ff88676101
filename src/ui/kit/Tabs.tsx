import { useEffect, useRef, type ReactNode } from 'react';
import { hashWith, useHash } from './hash.ts';

interface Props {
  label: string;
  /** The parameter of the hash that holds the choice. The first tab is the default, unless they are `minor`. */
  parameter: string;
  tabs: readonly { id: string; label: string }[];
  current: string;
  /** For a second row, within one tab of the first. */
  minor?: boolean;
}

/** One line, which scrolls sideways where it does not fit. */
export function Tabs({ label, parameter, tabs, current, minor }: Props): ReactNode {
  const hash = useHash();
  const element = useRef<HTMLElement>(null);
  useEffect(() => {
    const line = element.current!;
    const tab = line.querySelector<HTMLElement>('[aria-current]');
    if (tab) line.scrollLeft = tab.offsetLeft - (line.clientWidth - tab.offsetWidth) / 2;
  }, [current]);
  return (
    <nav className={minor ? 'tabs minor' : 'tabs'} aria-label={label} ref={element}>
      {tabs.map((tab, index) => (
        <a
          key={tab.id}
          href={hashWith({ [parameter]: index || minor ? tab.id : null }, hash)}
          aria-current={tab.id === current ? 'page' : undefined}
        >
          {tab.label}
        </a>
      ))}
    </nav>
  );
}
