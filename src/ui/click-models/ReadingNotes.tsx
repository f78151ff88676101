import type { ReactNode } from 'react';
import { capitalised, counted, formatCount } from '../../util/text.ts';
import { withoutFlags } from '../import/choices.ts';
import { hashWith, useHash } from '../kit/hash.ts';
import { Notice } from '../kit/Notice.tsx';
import type { LoadedLog } from './state/lab.ts';
import { loadLog } from './state/loading.ts';

/** What stands above every view about how the log was read. The Log view has the details itself. */
export function ReadingNotes({
  log: { source, summary },
  isLogView,
}: {
  log: LoadedLog;
  isLogView: boolean;
}): ReactNode {
  const link = hashWith({ view: 'log' }, useHash());
  const { table, oddities, alarms, foldable, statistics } = summary;
  const doubts = table && !table.safe ? table.doubts.map(withoutFlags) : [];
  const remarks = [...doubts, ...oddities.map(({ kind, count }) => `${capitalised(kind)}: ${formatCount(count)}.`)];
  return (
    <>
      {alarms.map((alarm) => (
        <Notice key={alarm} kind="warning">
          <strong>The figures may be wrong.</strong> {withoutFlags(alarm)}{' '}
          {!isLogView && <a href={link}>See how the log was read</a>}
        </Notice>
      ))}
      {remarks.length > 0 && !isLogView && (
        <p className={doubts.length ? 'notice warning small' : 'muted small'}>
          <span>
            {remarks.slice(0, 3).join(' ')}{' '}
            <a href={link}>{doubts.length ? 'Check the columns' : 'See the import report'}</a>
          </span>
        </p>
      )}
      {Boolean(foldable) && 'files' in source && (
        <p className="small controls">
          <button onClick={() => loadLog({ ...source, options: { ...source.options, foldQueries: true } })}>
            Merge {counted(statistics.queries, 'query', 'queries')} into {formatCount(statistics.queries - foldable!)}
          </button>{' '}
          <span className="muted">They differ only in letter case, spacing or Unicode form.</span>
        </p>
      )}
    </>
  );
}
