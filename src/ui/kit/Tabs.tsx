import type { ReactNode } from 'react';
import { hashWith, useHash } from './hash.ts';

interface Props {
  label: string;
  /** The parameter of the hash that holds the choice. The first tab is the default. */
  parameter: string;
  tabs: readonly { id: string; label: string }[];
  current: string;
}

export function Tabs({ label, parameter, tabs, current }: Props): ReactNode {
  const hash = useHash();
  return (
    <nav className="tabs" aria-label={label}>
      {tabs.map((tab, index) => (
        <a
          key={tab.id}
          href={hashWith({ [parameter]: index ? tab.id : null }, hash)}
          aria-current={tab.id === current ? 'page' : undefined}
        >
          {tab.label}
        </a>
      ))}
    </nav>
  );
}
