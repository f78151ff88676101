import type { ReactNode } from 'react';
import type { ShownSession } from '../../benches/click-models/workbench/simulation.ts';
import type { DocumentName as Name } from '../../log/names.ts';

/** A title stands in for the id, which follows in small type. */
export function DocumentName({ document, title, isVertical }: Name & { isVertical?: boolean }): ReactNode {
  return (
    <span className="cell-text">
      {title ?? document} {isVertical && <span className="badge">vertical</span>}
      {title !== undefined && <span className="interval">{document}</span>}
    </span>
  );
}

/** One simulated session, with the states that a real log hides: those of the first `revealed` results, or of all. */
export function ResultList({ session, revealed = Infinity }: { session: ShownSession; revealed?: number }): ReactNode {
  const { results, hasSatisfaction } = session;
  const states = (['examined', 'attracted', 'clicked', 'satisfied'] as const).slice(0, hasSatisfaction ? 4 : 3);
  return (
    <ol className="results">
      {results.map((result, place) => (
        <li
          key={result.rank}
          className={
            place >= revealed ? undefined : result.clicked ? 'is-clicked' : result.examined ? undefined : 'is-unseen'
          }
        >
          <span className="muted">{result.rank}</span>
          <DocumentName {...result} />
          <span className="states" hidden={place >= revealed}>
            {!result.examined && <span className="state">not examined</span>}
            {states
              .filter((state) => result[state])
              .map((state) => (
                <span key={state} className={`state ${state}`}>
                  {state === 'attracted' && !result.examined ? 'would attract' : state}
                </span>
              ))}
          </span>
        </li>
      ))}
    </ol>
  );
}
