import type { ReactNode } from 'react';
import type { ReadSearch } from '../../log/overview.ts';
import { formatCount, formatTime } from '../../util/text.ts';

/** A few searches as they are read. */
export function Searches({ searches }: { searches: ReadSearch[] }): ReactNode {
  return (
    <div className="read-searches">
      {searches.map(({ query, count, time, about, results }, index) => (
        <div key={index}>
          <strong title={query}>{query || '(no query)'}</strong>
          <span className="muted small">
            {[
              ...(time === undefined ? [] : [formatTime(time)]),
              ...about,
              ...(count === 1 ? [] : [`${formatCount(count)} times`]),
            ].join(' · ')}
          </span>
          <ol>
            {results.map(({ rank, document, title, clicked }) => (
              <li key={rank} className={clicked ? 'clicked' : undefined}>
                <span className="muted">{rank}</span>
                <span title={document}>{title ?? document}</span>
                {clicked && <b>clicked</b>}
              </li>
            ))}
          </ol>
        </div>
      ))}
    </div>
  );
}
