import { useCallback, useState, type ReactNode } from 'react';
import type { QueryRow } from '../../../lab/workbench/documents.ts';
import { queryLabel } from '../../../log/names.ts';
import { counted, formatCount } from '../../../util/text.ts';
import { Card } from '../../kit/Card.tsx';
import { useStore } from '../../kit/store.ts';
import { useAsync } from '../../kit/use-async.ts';
import { ask, lab } from '../state/lab.ts';

const SHOWN = 50;

/** The query that the user picked, or else the first one found; and the searchable list. Queries never enter the link. */
export function useQueryPicker(): [QueryRow | undefined, ReactNode] {
  const { split, picked } = useStore(lab);
  const [search, setSearch] = useState(picked?.query ?? '');
  const { value } = useAsync(
    useCallback(
      async () => split && { split, ...(await ask((workbench) => workbench.queries(search, SHOWN))) },
      [search, split],
    ),
  );
  const found = value?.split === split ? value : undefined;
  const chosen =
    found?.rows.find(({ query, region }) => query === picked?.query && region === picked.region) ?? found?.rows[0];
  const picker = (
    <Card title="Queries">
      <input
        type="search"
        aria-label="Search queries"
        placeholder="Search queries"
        value={search}
        onChange={({ target }) => setSearch(target.value)}
      />
      <ul className="queries">
        {found?.rows.map((row) => (
          <li key={row.id}>
            <button aria-pressed={row === chosen} onClick={() => lab.set({ picked: row })}>
              <span>{queryLabel(row)}</span>
              <span className="muted small">{formatCount(row.sessions)}</span>
            </button>
          </li>
        ))}
      </ul>
      {found && (
        <p className="muted small" role="status">
          {found.total
            ? `${found.total > SHOWN ? `The ${SHOWN} most frequent of ` : ''}${counted(found.total, 'query', 'queries')}, with their training ${lab.state.log?.summary.isTotals ? 'impressions' : 'sessions'}.`
            : 'No query in the training sessions matches.'}
        </p>
      )}
    </Card>
  );
  return [chosen, picker];
}
