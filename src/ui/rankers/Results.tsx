import { useMemo, type ReactNode } from 'react';
import { summarise, verdictOf } from '../../benches/rankers/comparison.ts';
import { stepsOf } from '../../benches/rankers/settings.ts';
import { Messages, Notice } from '../kit/Notice.tsx';
import { Progress } from '../kit/Progress.tsx';
import { LearningCurves, Propensities } from './Charts.tsx';
import { ComparisonTable } from './ComparisonTable.tsx';
import { closeRanker } from './data-store.ts';
import { entryOf, useSavedEntries } from './entries.ts';
import { QueryView } from './QueryView.tsx';
import { cancelTraining, startTraining, useTrained, type TrainingRequest } from './training-store.ts';

const BACKENDS = { webgpu: 'WebGPU', wasm: 'WebAssembly', cpu: 'the CPU' };

/** The answer, and how far training has come. */
export function Verdict(): ReactNode {
  const { request, runs, wanted, errors, isTraining } = useTrained();
  if (!request) return null;
  const verdict = verdictOf(summarise(runs), request.data.hasGrades);
  const isPartial = runs.length < wanted;
  const backends = [...new Set(runs.flatMap(({ backend }) => (backend ? BACKENDS[backend] : [])))].join(' and ');
  const waiting = request.algorithms.length ? isTraining && 'Training the first rankers…' : 'Choose an algorithm.';
  return (
    <>
      <p className="verdict rank-verdict">{verdict ? `${isPartial ? 'So far: ' : ''}${verdict}` : waiting}</p>
      <Messages of={errors} kind="error" />
      <Messages of={[...new Set(runs.flatMap(({ warning }) => warning ?? []))]} />
      <div className="rank-status">
        {isTraining ? (
          <Progress
            label={`Trained ${runs.length} of ${wanted} rankers`}
            share={runs.length / wanted || 0}
            onCancel={cancelTraining}
          />
        ) : (
          <div className="row">
            <span className="muted" role="status">
              {isPartial ? `Stopped after ${runs.length} of ${wanted}` : `Trained ${wanted}`} rankers on{' '}
              {request.data.logged ? 'real' : 'simulated'} clicks{backends && `, with ${backends}`}.
            </span>
            {isPartial && <button onClick={() => startTraining(request)}>Continue</button>}
          </div>
        )}
      </div>
    </>
  );
}

export function Results({ request: { data, settings } }: { request: TrainingRequest }): ReactNode {
  const { runs, live } = useTrained();
  const saved = useSavedEntries(data);
  const trained = useMemo(() => summarise(runs).map(entryOf), [runs]);
  const entries = [...trained, ...saved.filter((entry) => 'id' in entry)];
  return (
    <>
      {saved.map((entry) => (
        <Notice
          key={entry.name}
          kind={'error' in entry || entry.warning ? 'warning' : 'info'}
          onDismiss={() => closeRanker(entry.name)}
        >
          {entry.name}:{' '}
          {'error' in entry ? entry.error : (entry.warning ?? 'this saved ranker is part of the comparison.')}
        </Notice>
      ))}
      <div className="grid">
        <LearningCurves runs={runs} live={live} steps={stepsOf(settings)} />
        <Propensities runs={runs} />
      </div>
      {entries.length > 0 && <ComparisonTable entries={entries} hasGrades={data.hasGrades} />}
      <QueryView data={data} entries={entries} />
    </>
  );
}
