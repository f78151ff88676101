import { useCallback, useEffect, useState, type ReactNode } from 'react';
import type { QueryRow } from '../../../benches/click-models/workbench/documents.ts';
import { queryLabel } from '../../../log/names.ts';
import { quoted } from '../../../util/errors.ts';
import { counted, formatCount } from '../../../util/text.ts';
import { Card } from '../../kit/Card.tsx';
import { setHash, useHash } from '../../kit/hash.ts';
import { useLinkProblems } from '../../kit/link-problems.ts';
import { useStore } from '../../kit/store.ts';
import { useAsync } from '../../kit/use-async.ts';
import { ask, lab } from '../state/lab.ts';

const SHOWN = 50;

function linkQuery({ id }: QueryRow): void {
  setHash({ query: id + 1, order: null });
}

/**
 * The query that the user picked, or else the first one found; and the searchable list. The link holds the query's
 * number in the log, and never its text.
 */
export function useQueryPicker(): [QueryRow | undefined, ReactNode] {
  const { split, picked } = useStore(lab);
  const number = useHash().get('query');
  const linked = number === null ? undefined : Number(number) - 1;
  const [search, setSearch] = useState(number === null ? (picked?.query ?? '') : '');
  const { value, isPending } = useAsync(
    useCallback(
      async () => split && { split, ...(await ask((workbench) => workbench.queries(search, SHOWN, linked))) },
      [search, split, linked],
    ),
  );
  const found = value?.split === split ? value : undefined;
  const chosen =
    found?.rows.find(({ id }) => id === linked) ??
    found?.rows.find(({ query, region }) => query === picked?.query && region === picked.region) ??
    found?.rows[0];
  const differs = !isPending && chosen && chosen.id !== linked ? chosen : undefined;
  const reached = search || (picked && linked === undefined) ? differs : undefined;
  useEffect(() => reached && linkQuery(reached), [reached]);
  useLinkProblems(
    differs && !reached && number !== null
      ? { query: `No query of the training sessions has the number ${quoted(number)}.` }
      : {},
  );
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
            <button aria-pressed={row === chosen} onClick={() => linkQuery(row)}>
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
