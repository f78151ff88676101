import type { ReactNode } from 'react';
import type { Interactions } from '../../benches/recommenders/data/interactions.ts';
import type { Job } from '../../benches/recommenders/runs.ts';
import { download } from '../kit/download.ts';
import { useTask } from '../kit/use-task.tsx';
import { inWorker } from './work.ts';

/** Downloads the semi-synthetic world that a job trained in. */
export function WorldExport({ data, job }: { data: Interactions; job: Job }): ReactNode {
  const [start, status] = useTask('Writing the world');
  const save = (part: 'events' | 'truth'): void =>
    start(async (signal) =>
      download(`simulated-world-${part}.csv`, await inWorker(signal, (api) => api.worldFile(data, job, part))),
    );
  return (
    <>
      <div className="row controls">
        <button onClick={() => save('events')} title="Each simulated choice, with its true exposure and relevance.">
          Export the world’s events
        </button>
        <button onClick={() => save('truth')} title="A row for every user, item and step. This can be millions.">
          Export all its chances
        </button>
      </div>
      {status}
    </>
  );
}
