import { useCallback, type ReactNode } from 'react';
import { hasRelevance, LOW_SATISFACTION, type Interval } from '../../../evaluate/relevance.ts';
import type { DocumentEstimate, DocumentRow } from '../../../benches/click-models/workbench/documents.ts';
import { queryLabel } from '../../../log/names.ts';
import { formatCount, formatPercent } from '../../../util/text.ts';
import { Card } from '../../kit/Card.tsx';
import { DataTable, type Column } from '../../kit/DataTable.tsx';
import { Chips, Control } from '../../kit/Form.tsx';
import { setHash } from '../../kit/hash.ts';
import { useLinkSwitch, useLinkValue } from '../../kit/link-problems.ts';
import { useStore } from '../../kit/store.ts';
import { checkChoice } from '../../../util/errors.ts';
import { Messages, Notice } from '../../kit/Notice.tsx';
import { useAsync } from '../../kit/use-async.ts';
import { WithInterval } from '../../kit/WithInterval.tsx';
import { ModelName } from '../model-style.tsx';
import { linkIdOf, NoModelYet, useFitted } from '../ModelChoice.tsx';
import { DocumentName } from '../ResultList.tsx';
import { ask, lab, type FittedEntry } from '../state/lab.ts';
import { useQueryPicker } from './QueryPicker.tsx';

/** Where attraction is all there is to relevance, one column serves for both. */
const QUANTITIES: Record<string, (estimate: DocumentEstimate) => Interval | undefined> = {
  attraction: ({ attraction, satisfaction }) => satisfaction && attraction,
  satisfaction: ({ satisfaction }) => satisfaction,
  relevance: ({ relevance }) => relevance,
  'relevance, web intent': ({ byIntent }) => byIntent?.web,
  'relevance, vertical intent': ({ byIntent }) => byIntent?.vertical,
};

const COUNTS: Column<DocumentRow>[] = [
  { header: 'Document', value: ({ document, title }) => title ?? document, render: (row) => <DocumentName {...row} /> },
  { header: 'Mean rank', value: ({ meanRank }) => meanRank, digits: 1 },
  { header: 'Impressions', value: ({ impressions }) => impressions, digits: 0 },
  { header: 'Clicks', value: ({ clicks }) => clicks, digits: 0 },
];

function estimateColumns(entries: FittedEntry[], sample: DocumentRow, byLowerBound: boolean): Column<DocumentRow>[] {
  return entries.flatMap(({ model }, index) =>
    Object.entries(QUANTITIES)
      .filter(([, of]) => of(sample.estimates[index]))
      .map(([name, of]) => ({
        header: `${model.label} ${name}`,
        digits: 3,
        value(row) {
          const { value, low } = of(row.estimates[index])!;
          return byLowerBound && low >= 0 ? low : value;
        },
        render(row) {
          const { ownShare } = row.estimates[index];
          return (
            <>
              <WithInterval {...of(row.estimates[index])!} isStrong={name === 'relevance'} />
              {name === 'relevance' && ownShare >= 0 && (
                <span className="interval">{formatPercent(ownShare, 0)} own</span>
              )}
            </>
          );
        },
      })),
  );
}

export default function DocumentsView(): ReactNode {
  const { isRunning } = useStore(lab);
  const able = useFitted().filter(({ model }) => hasRelevance(model));
  const wanted = useLinkValue('beside', (text) =>
    text.split(',').map((id) => (id && !isRunning ? checkChoice('Each model of beside', id, able.map(linkIdOf)) : id)),
  );
  const entries = wanted
    ? able.filter((entry) => wanted.includes(linkIdOf(entry)))
    : able.filter(({ model }, index) => !index || ['dbn', 'pbm'].includes(model.id));
  const byLowerBound = useLinkSwitch('lower-bound');
  const [query, picker] = useQueryPicker();
  const [number, keys] = [query?.id, JSON.stringify(entries.map(({ key }) => key))];
  const { value, error, isPending } = useAsync(
    useCallback(
      async () =>
        number === undefined
          ? undefined
          : ask((workbench) => workbench.documents(number, JSON.parse(keys) as string[])),
      [number, keys],
    ),
  );
  if (!able.length) return <NoModelYet needs="a model that tells documents apart" />;
  const rows = (!isPending && value?.rows) || [];
  const grade: Column<DocumentRow>[] = rows.some((row) => row.grade >= 0)
    ? [{ header: 'Grade', value: (row) => row.grade, digits: 0 }]
    : [];
  const outcomes: Column<DocumentRow>[] =
    rows[0]?.outcomes >= 0 ? [{ header: 'Outcomes', value: (row) => row.outcomes, digits: 0 }] : [];
  return (
    <div className="with-side">
      {picker}
      <Card
        title={query ? queryLabel(query) : 'Documents'}
        help="From the training sessions. Attraction is the chance of a click at the top rank, and satisfaction the chance that a click ends the search. Relevance is their product, or attraction alone in models without satisfaction. Below each value is its 90% interval. “Own” is how much rests on the document’s own clicks; the rest is what the prior expects of it."
      >
        <div className="stack controls">
          <Chips
            label="Models side by side"
            choices={able.map((entry) => ({ value: linkIdOf(entry), label: <ModelName model={entry.model} /> }))}
            chosen={entries.map(linkIdOf)}
            onChange={(ids) => setHash({ beside: ids.join(',') })}
          />
          <Control
            field={{ kind: 'switch', label: 'Sort by lower bound, so that a few lucky clicks do not come first' }}
            value={byLowerBound}
            onChange={(on) => setHash({ 'lower-bound': on ? 'true' : null })}
          />
        </div>
        <Messages
          kind="info"
          of={entries
            .filter(({ result }) => result.priors.satisfaction?.mean < LOW_SATISFACTION)
            .map(
              ({ model }) =>
                `${model.label} finds that few clicks satisfy, so only the order of its relevance means something.`,
            )}
        />
        {error && <Notice kind="error">{error}</Notice>}
        {rows.length > 0 && (
          <DataTable
            label="Documents"
            rows={rows}
            columns={[...COUNTS, ...outcomes, ...grade, ...estimateColumns(entries, rows[0], byLowerBound)]}
            sort={{ header: `${entries[0]?.model.label} relevance`, descending: true }}
          />
        )}
        {value && value.total > value.rows.length && (
          <p className="muted small">
            These are the most shown of {formatCount(value.total)} documents. The exports hold them all.
          </p>
        )}
      </Card>
    </div>
  );
}
