import type { ReactNode } from 'react';
import { CHECKS, checksSummary, isFound, type Check } from '../../evaluate/checks/check.ts';
import { withoutFlags } from '../import/choices.ts';
import { useHashValues } from '../kit/hash-fields.ts';
import { SETTINGS } from './state/lab.ts';

const TITLE = 'Can this log be believed?';

function List({ checks }: { checks: readonly Check[] }): ReactNode {
  const { values, set } = useHashValues(SETTINGS);
  return (
    <ul>
      {checks.map(({ id, status, text }) => (
        <li key={id} data-check={id}>
          <span className={`badge ${status}`}>{status}</span>
          <strong>{CHECKS[id]}</strong>
          <span>
            {withoutFlags(text)}{' '}
            {id === 'robots' && (status === 'corrected' || values.keepRobots) && (
              <button className="controls" onClick={() => set({ keepRobots: !values.keepRobots })}>
                {values.keepRobots ? 'Leave them out' : 'Keep them'}
              </button>
            )}
          </span>
        </li>
      ))}
    </ul>
  );
}

interface Props {
  checks: readonly Check[];
  /** What to do if the log cannot be believed. */
  remedy?: string;
  isOpen?: boolean;
}

/** What the checks found is always in sight, and the others are a click away. */
export function Checks({ checks, remedy, isOpen }: Props): ReactNode {
  const { keepRobots } = useHashValues(SETTINGS).values;
  const isShown = (check: Check): boolean => isOpen || isFound(check) || (check.id === 'robots' && keepRobots);
  const [shown, others] = [true, false].map((is) => checks.filter((check) => isShown(check) === is));
  return (
    <section className="card checks" aria-label={TITLE}>
      <header>
        <h2>{TITLE}</h2> <span>{checksSummary(checks)}</span>
      </header>
      {shown.length > 0 && <List checks={shown} />}
      {remedy && <p className="notice">{remedy}</p>}
      {others.length > 0 && (
        <details>
          <summary>{shown.length ? 'The other checks' : 'The checks'}</summary>
          <List checks={others} />
        </details>
      )}
    </section>
  );
}
