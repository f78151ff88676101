import { useCallback, useMemo, useState, type ReactNode } from 'react';
import { hasRelevance } from '../../../evaluate/relevance.ts';
import { formatGain } from '../../../benches/click-models/verdict.ts';
import type { QueryRow } from '../../../benches/click-models/workbench/documents.ts';
import { documentLabel, queryLabel } from '../../../log/names.ts';
import { range, sum } from '../../../util/math.ts';
import { formatPercent } from '../../../util/text.ts';
import { Card } from '../../kit/Card.tsx';
import { DataTable } from '../../kit/DataTable.tsx';
import { setHash } from '../../kit/hash.ts';
import { checkOrder, useLinkValue } from '../../kit/link-problems.ts';
import { Notice } from '../../kit/Notice.tsx';
import { Reorder } from '../../kit/Reorder.tsx';
import { useAsync } from '../../kit/use-async.ts';
import { NoModelYet, useFitted } from '../ModelChoice.tsx';
import { DocumentName } from '../ResultList.tsx';
import { ask, lab, type FittedEntry } from '../state/lab.ts';
import { MODEL_COLUMN } from './ComparisonTable.tsx';
import { useQueryPicker } from './QueryPicker.tsx';

export default function WhatIfView(): ReactNode {
  const entries = useFitted().filter(({ model }) => hasRelevance(model));
  const [query, picker] = useQueryPicker();
  if (!entries.length) return <NoModelYet needs="a model that tells documents apart" />;
  return (
    <div className="with-side">
      {picker}
      {query && <Trial key={`${query.id} ${entries.map(({ key }) => key).join()}`} query={query} entries={entries} />}
    </div>
  );
}

/** The places of a list's results in a better order. Those that it does not name stay where they are. */
function placesFor(results: { document: string }[], better: string[]): number[] {
  const rankOf = (place: number): number => better.indexOf(results[place].document);
  const places = range(results.length);
  const moving = places.filter((place) => rankOf(place) >= 0).sort((a, b) => rankOf(a) - rankOf(b));
  return places.map((place) => (rankOf(place) < 0 ? place : moving.shift()!));
}

function Trial({ query, entries }: { query: QueryRow; entries: FittedEntry[] }): ReactNode {
  const [keys] = useState(entries.map(({ key }) => key));
  const number = query.id;
  const length = useAsync(useCallback(() => ask((workbench) => workbench.whatIf(number, keys)), [number, keys])).value
    ?.results.length;
  const text = useLinkValue('order', (ranks) =>
    length ? checkOrder('order', ranks.split(','), length, 1).join() : undefined,
  );
  const setOrder = (places?: number[]): void =>
    setHash({ query: number + 1, order: places?.map((place) => place + 1).join() });
  const order = useMemo(() => text?.split(',').map(Number), [text]);
  const { value, error } = useAsync(
    useCallback(() => ask((workbench) => workbench.whatIf(number, keys, order)), [number, keys, order]),
  );
  if (!value) return error && <Notice kind="error">{error}</Notice>;
  const { picked } = lab.state;
  const better = picked?.query === query.query && picked.region === query.region ? picked.order : undefined;
  const rows = entries.map(({ model }, index) => ({
    model,
    before: sum(value.clicks[index].before),
    after: sum(value.clicks[index].after),
  }));
  return (
    <div className="grid">
      <Card
        title={queryLabel(query)}
        help={`Its most frequent list. Drag the results, or use the arrow keys on a handle. Beside each is ${entries[0].model.label}’s chance of a click.`}
        actions={
          <>
            {better && (
              <button className="primary" onClick={() => setOrder(placesFor(value.results, better))}>
                Try the better order
              </button>
            )}
            <button className="quiet" onClick={() => setOrder(undefined)}>
              Reset
            </button>
          </>
        }
      >
        <Reorder
          label="Results"
          order={order ?? range(value.results.length)}
          nameOf={(item) => documentLabel(value.results[item])}
          onChange={setOrder}
          render={(item, place) => (
            <div className="row spread what-if">
              <DocumentName {...value.results[item]} />
              <strong>{formatPercent(value.clicks[0].after[place])}</strong>
            </div>
          )}
        />
      </Card>
      <Card
        title="Expected clicks"
        help="Per session. More is not always better: in chain models a satisfying result at the top ends the search, and so lowers the clicks."
      >
        <DataTable<(typeof rows)[number]>
          label="Expected clicks"
          rows={rows}
          columns={[
            MODEL_COLUMN,
            { header: 'As shown', value: ({ before }) => before, digits: 3 },
            { header: 'Your order', value: ({ after }) => after, digits: 3 },
            {
              header: 'Change',
              value: ({ before, after }) => after / before,
              digits: 1,
              render: ({ before, after }) => formatGain(Number((after / before - 1).toFixed(6))),
            },
          ]}
        />
      </Card>
    </div>
  );
}
