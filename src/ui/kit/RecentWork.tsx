import { useEffect, type ReactNode } from 'react';
import type { BenchId, Work } from '../../store/database.ts';
import { byDataSet, bytesOf } from '../../store/recent.ts';
import { formatBytes } from '../../util/text.ts';
import { useHash } from './hash.ts';
import { forgetWork, linkTo, recentWork, refreshWork } from './recent-work.ts';
import { useStore } from './store.ts';

const BENCH_NAMES: Record<BenchId, string> = {
  clicks: 'Click models',
  rankers: 'Rankers',
  recommenders: 'Recommenders',
};

function describe(work: Work): string {
  const when = work.usedAt && new Date(work.usedAt).toLocaleString([], { dateStyle: 'medium', timeStyle: 'short' });
  return [BENCH_NAMES[work.bench], formatBytes(bytesOf(work)), when].filter(Boolean).join(' · ');
}

/** The work of all benches in the browser's store, to reopen or delete. `shownId` is that of the open work. */
export function RecentWork({ shownId, isOpen }: { shownId?: string; isOpen?: boolean }): ReactNode {
  const { works } = useStore(recentWork);
  const hash = useHash();
  useEffect(() => {
    // Another tab may have changed it.
    addEventListener('focus', refreshWork);
    return () => removeEventListener('focus', refreshWork);
  }, []);
  if (!works.length) return null;
  const shown = works.find(({ id }) => id === shownId);
  return (
    <details className="recent controls" open={isOpen}>
      <summary>
        Recent work{' '}
        {shown && (
          <span className="muted small">{shown.name} and its settings are kept in this browser over a reload.</span>
        )}
      </summary>
      <ul aria-label="Recent work">
        {byDataSet(works).map((group) => {
          const work = shown && group.includes(shown) ? shown : group[0];
          return (
            <li key={`${work.bench} ${work.id}`}>
              <a href={linkTo(work, hash)} aria-current={work === shown || undefined} onClick={() => scrollTo(0, 0)}>
                {work.name}
              </a>
              <span className="muted small">{describe(work)}</span>
              <button className="quiet" aria-label={`Delete ${work.name}`} onClick={() => forgetWork(group)}>
                Delete
              </button>
            </li>
          );
        })}
      </ul>
      <button className="quiet underlined" onClick={() => refreshWork().then(forgetWork)}>
        Clear stored work
      </button>
    </details>
  );
}
