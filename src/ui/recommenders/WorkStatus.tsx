import type { ReactNode } from 'react';
import { labelOf } from '../../benches/recommenders/systems.ts';
import { messageOf } from '../../util/errors.ts';
import { counted } from '../../util/text.ts';
import { Messages, Notice } from '../kit/Notice.tsx';
import { Progress } from '../kit/Progress.tsx';
import { useStore } from '../kit/store.ts';
import type { Work } from './work.ts';

export function WorkStatus<Value>({ work, label }: { work: Work<Value>; label: string }): ReactNode {
  const { status, share, timeLeft, failures: all } = useStore(work);
  const failures = all.map(({ job, error }) => ({ model: labelOf(job.model), message: messageOf(error) }));
  const lines = [...new Set(failures.map(({ message }) => message))].map((message) => {
    const models = failures.filter((one) => one.message === message).map(({ model }) => model);
    return `${counted(models.length, 'training')} failed (${[...new Set(models)].join(', ')}). ${message}`;
  });
  return (
    <>
      {status === 'running' && (
        <div className="rec-progress">
          <Progress label={label} share={share} onCancel={work.cancel} />
          {/* Outside the status, so that a screen reader is not told of every second. */}
          <span className="muted small">{timeLeft}</span>
        </div>
      )}
      {status === 'cancelled' && <Notice>Cancelled. What had finished is kept.</Notice>}
      <Messages of={lines} kind="error" />
    </>
  );
}
