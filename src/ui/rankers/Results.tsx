import { useMemo, type ReactNode } from 'react';
import { summarise } from '../../benches/rankers/comparison.ts';
import type { Dataset } from '../../benches/rankers/data/dataset.ts';
import { capOf } from '../../benches/rankers/log-propensities.ts';
import { stepsOf } from '../../benches/rankers/settings.ts';
import { testSetOf, type TestSet } from '../../benches/rankers/standings.ts';
import { testNote, verdictOf } from '../../benches/rankers/verdict.ts';
import { weightingNote } from '../../benches/rankers/weighting.ts';
import { Messages, Notice } from '../kit/Notice.tsx';
import { Progress } from '../kit/Progress.tsx';
import { LearningCurves, Propensities } from './Charts.tsx';
import { ComparisonTable } from './ComparisonTable.tsx';
import { closeRanker } from './data-store.ts';
import { entryOf, randomRow, useSavedEntries } from './entries.ts';
import { QueryView } from './QueryView.tsx';
import { cancelTraining, startTraining, useTrained, type TrainingRequest } from './training-store.ts';

const BACKENDS = { webgpu: 'WebGPU', wasm: 'WebAssembly', cpu: 'the CPU' };

/** The verdict and the table both need it, and it goes through every test document on the page's thread. */
const testSets = new WeakMap<Dataset, TestSet>();

function testSetFor(data: Dataset): TestSet {
  if (!testSets.has(data)) testSets.set(data, testSetOf(data));
  return testSets.get(data)!;
}

/** The answer, and how far training has come. */
export function Verdict(): ReactNode {
  const { request, runs, wanted, errors, isTraining } = useTrained();
  if (!request) return null;
  const test = testSetFor(request.data);
  const summaries = summarise(runs);
  const verdict = verdictOf(summaries, test);
  const seeds = new Set(runs.map(({ seed }) => seed)).size;
  const isPartial = runs.length < wanted;
  const backends = [...new Set(runs.flatMap(({ backend }) => (backend ? BACKENDS[backend] : [])))].join(' and ');
  const waiting = request.algorithms.length ? isTraining && 'Training the first rankers…' : 'Choose an algorithm.';
  return (
    <>
      <p className="verdict rank-verdict">{verdict ? `${isPartial ? 'So far: ' : ''}${verdict}` : waiting}</p>
      <p className="muted small rank-notes">
        {verdict && `${testNote(test, seeds)} ${weightingNote(summaries, request.data, request.settings) ?? ''}`}
      </p>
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
  const floor = randomRow(testSetFor(data));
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
        <LearningCurves data={data} runs={runs} live={live} steps={stepsOf(settings)} />
        <Propensities runs={runs} cap={capOf(data, settings)} />
      </div>
      {entries.length > 0 && <ComparisonTable entries={[...entries, floor]} hasGrades={data.hasGrades} />}
      <QueryView data={data} entries={entries} />
    </>
  );
}
