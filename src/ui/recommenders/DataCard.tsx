import type { ReactNode } from 'react';
import { summaryOf } from '../../benches/recommenders/data/interactions.ts';
import { FILE_FIELDS, LOG_FIELDS } from '../../benches/recommenders/data/options.ts';
import { counted } from '../../util/text.ts';
import { Form } from '../kit/Form.tsx';
import { useHashValues } from '../kit/hash-fields.ts';
import { Messages, Notice } from '../kit/Notice.tsx';
import { useStore } from '../kit/store.ts';
import { dataStore, readAgain } from './data.ts';
import { READING } from './link.ts';

const ABOUT = {
  sample: 'Some of these invented films were promoted far more than others.',
  files: 'Drop a file such as u.item, movies.csv or u.user to add titles and features.',
  log: 'Clicked documents count as liked, and those examined but never clicked as implicit negatives.',
};

export function DataCard(): ReactNode {
  const { loaded, refused, refusedLog, isReading } = useStore(dataStore);
  const { values, set } = useHashValues(READING);
  if (!loaded && !refused) return null;
  const summary = loaded && summaryOf(loaded.data);
  // What was only tidied is folded away.
  const isLoss = (warning: string): boolean => /left out|no feature file/.test(warning);
  const losses = loaded?.warnings.filter(isLoss) ?? [];
  const details = loaded ? [...loaded.readings, ...loaded.warnings.filter((one) => !isLoss(one))] : [];
  const isStale = loaded && loaded.origin !== 'sample' && JSON.stringify(loaded.reading) !== JSON.stringify(values);
  const isLog = Boolean(refusedLog) || (loaded?.origin === 'log' && !refused);
  return (
    <section className="card rec-data" aria-label="Data">
      {summary && (
        <p>
          <strong>{summary.name}</strong>:{' '}
          {[
            counted(summary.interactions, 'interaction'),
            counted(summary.users, 'user'),
            counted(summary.items, 'item'),
            summary.itemFeatures && counted(summary.itemFeatures, 'item feature'),
            summary.userFeatures && counted(summary.userFeatures, 'user feature'),
          ]
            .filter(Boolean)
            .join(', ')}
          .{' '}
          <span className="muted">{loaded.origin === 'files' && summary.itemFeatures ? '' : ABOUT[loaded.origin]}</span>
        </p>
      )}
      {(loaded?.origin !== 'sample' || refused || isLog) && (
        <details className="controls" open={refused || refusedLog ? true : undefined}>
          <summary>How it is read</summary>
          <div className="stack">
            {details.map((text, index) => (
              <p key={index} className="muted small">
                {text}
              </p>
            ))}
            <Form<typeof values> fields={isLog ? LOG_FIELDS : FILE_FIELDS} values={values} onChange={set} />
          </div>
        </details>
      )}
      {isStale && !isReading && (
        <Notice kind="warning">
          The data was read before these settings were changed. <button onClick={readAgain}>Read it again</button>
        </Notice>
      )}
      <Messages of={losses} />
    </section>
  );
}
