import type { ReactNode } from 'react';
import type { ShownSession } from '../../benches/click-models/workbench/simulation.ts';
import { LOG_FORMAT_IDS, LOG_FORMATS, type LogFormat } from '../../formats/write/log.ts';
import { Card } from '../kit/Card.tsx';
import { setHash } from '../kit/hash.ts';
import { useLinkPlace } from '../kit/link-problems.ts';
import { ResultList } from './ResultList.tsx';

export function LogDownloads({ onChoose }: { onChoose(format: LogFormat): void }): ReactNode {
  return LOG_FORMAT_IDS.map((format) => (
    <button key={format} onClick={() => onChoose(format)}>
      Download {LOG_FORMATS[format]}
    </button>
  ));
}

/** `parameter` holds the session's place in the link. */
export function Examples({ parameter, examples }: { parameter: string; examples: ShownSession[] }): ReactNode {
  const firstClicked = examples.findIndex(({ results }) => results.some(({ clicked }) => clicked));
  const index = useLinkPlace(parameter, examples.length) ?? Math.max(0, firstClicked);
  const session = examples[index];
  const move = (step: number): void =>
    setHash({ [parameter]: ((index + step + examples.length) % examples.length) + 1 });
  return (
    <Card
      title="One session, with its hidden states"
      help="A real log shows only the clicks. A result is clicked if it is both examined and attractive."
      actions={
        <>
          <button onClick={() => move(-1)}>Previous</button>
          <button onClick={() => move(1)}>Next session</button>
        </>
      }
    >
      <h3>
        {session.query || '(no query)'} {session.user && <span className="muted">· {session.user}</span>}
      </h3>
      <ResultList session={session} />
    </Card>
  );
}
