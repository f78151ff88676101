import type { ReactNode } from 'react';
import { summaryOf } from '../../benches/recommenders/data/interactions.ts';
import { FILE_FIELDS, LOG_FIELDS, USES, type Use } from '../../benches/recommenders/data/options.ts';
import { choice } from '../../benches/recommenders/settings.ts';
import { counted } from '../../util/text.ts';
import { FilePicker } from '../kit/Files.tsx';
import { Control, Form } from '../kit/Form.tsx';
import { useHashValues } from '../kit/hash-fields.ts';
import { Messages, Notice } from '../kit/Notice.tsx';
import { useStore } from '../kit/store.ts';
import { changeUse, dataStore, openFiles, purposeOf, readAgain } from './data.ts';
import { READING } from './link.ts';

const ABOUT = {
  sample: 'Some of these invented films were promoted far more than others.',
  files: 'Drop a file such as u.item, movies.csv or u.user to add titles and features.',
  log: 'Clicked documents count as liked, and those examined but never clicked as implicit negatives.',
};

export function DataCard(): ReactNode {
  const { loaded, files, refused, refusedLog, isReading } = useStore(dataStore);
  const { values, set } = useHashValues(READING);
  if (!loaded && !refused) return null;
  const summary = loaded && summaryOf(loaded.data);
  // What was only tidied is folded away.
  const isLoss = (warning: string): boolean => /left out|no feature file|are pooled/.test(warning);
  const losses = loaded?.warnings.filter(isLoss) ?? [];
  const details = loaded ? [...loaded.readings, ...loaded.warnings.filter((one) => !isLoss(one))] : [];
  const isStale = loaded && loaded.origin !== 'sample' && JSON.stringify(loaded.reading) !== JSON.stringify(values);
  const isLog = Boolean(refusedLog) || (loaded?.origin === 'log' && !refused);
  const test = loaded?.data.test;
  const chosen = refused ?? files;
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
            loaded.data.propensity && 'propensities',
          ]
            .filter(Boolean)
            .join(', ')}
          .{' '}
          {test && (
            <>
              Tested on <strong>{test.name}</strong>: {counted(test.user.length, 'row')}.{' '}
            </>
          )}
          <span className="muted">{loaded.origin === 'files' && summary.itemFeatures ? '' : ABOUT[loaded.origin]}</span>
        </p>
      )}
      {loaded?.origin === 'files' && !test && (
        <div className="row controls">
          <FilePicker label="Add a test file" onFiles={(added) => openFiles(added, 'test')} />
          <span className="muted small">Ratings of items shown at random are the fair test of debiasing.</span>
        </div>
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
            {(chosen.length > 1 || refused) && (
              <div className="fields">
                {chosen.map((file, index) => (
                  <Control
                    key={index}
                    field={choice(file.name, USES)}
                    value={purposeOf(file)}
                    onChange={(use) => changeUse(file, use as Use)}
                  />
                ))}
              </div>
            )}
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
