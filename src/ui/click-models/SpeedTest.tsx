import { useCallback, useState, type ReactNode } from 'react';
import type { FitterApi } from '../../../workers/fitter.ts';
import type { Speed } from '../../benches/click-models/workbench/speed.ts';
import { formatCount } from '../../util/text.ts';
import { DataTable } from '../kit/DataTable.tsx';
import { Notice } from '../kit/Notice.tsx';
import { Progress } from '../kit/Progress.tsx';
import { useAsync } from '../kit/use-async.ts';
import { runInWorker } from '../kit/workers.ts';
import { createFitter } from './state/fitting.ts';

const SESSIONS = 100_000;

export function SpeedTest(): ReactNode {
  const [run, setRun] = useState(0);
  const { value, error, isPending } = useAsync(
    useCallback(
      async (signal: AbortSignal) =>
        run
          ? runInWorker<FitterApi, Speed[]>(createFitter(), signal, (fitter) => fitter.measureSpeed(SESSIONS))
          : undefined,
      [run],
    ),
  );
  if (run && isPending) return <Progress label="Measuring" onCancel={() => setRun(0)} />;
  return (
    <div className="stack">
      <div className="row">
        <button onClick={() => setRun(run + 1)}>Compare CPU and WebGPU</button>
        <span className="muted small">Fits DBN to {formatCount(SESSIONS)} simulated sessions on each.</span>
      </div>
      {error && <Notice kind="error">{error}</Notice>}
      {value && (
        <DataTable
          label="Speed"
          rows={value}
          columns={[
            { header: 'Back end', value: ({ backend }) => (backend === 'cpu' ? 'CPU' : 'WebGPU') },
            {
              header: 'Milliseconds per iteration',
              value: ({ secondsPerIteration = NaN }) => 1000 * secondsPerIteration,
              digits: 1,
            },
            { header: 'Log-likelihood', value: ({ logLikelihood }) => logLikelihood, digits: 5 },
            { header: 'Note', value: ({ reason }) => reason },
          ]}
        />
      )}
    </div>
  );
}
