import { useEffect, type ReactNode } from 'react';
import type { SystemId } from '../../benches/recommenders/settings.ts';
import { SYSTEMS } from '../../benches/recommenders/systems.ts';
import { useClickBench } from '../click-models/public.ts';
import { DropAnywhere, FilePicker } from '../kit/Files.tsx';
import { useHashValues } from '../kit/hash-fields.ts';
import { LinkedData } from '../kit/LinkedData.tsx';
import { Notice } from '../kit/Notice.tsx';
import { Progress } from '../kit/Progress.tsx';
import { RecentWork } from '../kit/RecentWork.tsx';
import { useStore } from '../kit/store.ts';
import { Tabs } from '../kit/Tabs.tsx';
import { CompareView } from './CompareView.tsx';
import { cancelReading, dataStore, followLink, keeper, openClickLog, openFiles, openSample } from './data.ts';
import { DataCard } from './DataCard.tsx';
import { LessonView } from './LessonView.tsx';
import { BENCH, VIEWS } from './link.ts';
import { LoopView } from './LoopView.tsx';
import './recommenders.css';
import { RecommendView } from './RecommendView.tsx';
import { RunsView } from './RunsView.tsx';

const TABS = Object.entries(VIEWS).map(([id, label]) => ({ id, label }));

function SystemChoice({ current, onChange }: { current: SystemId; onChange(system: SystemId): void }): ReactNode {
  return (
    <div className="rec-systems">
      <div className="row" role="group" aria-label="System">
        {SYSTEMS.map(({ id, label }) => (
          <button key={id} aria-pressed={id === current} onClick={() => onChange(id)}>
            {label}
          </button>
        ))}
      </div>
      <p className="muted small">{SYSTEMS.find(({ id }) => id === current)!.about}</p>
    </div>
  );
}

export default function RecommendersBench(): ReactNode {
  const { loaded, isReading, error } = useStore(dataStore);
  const { source: log } = useClickBench();
  const { shown } = useStore(keeper);
  const { values, set } = useHashValues(BENCH);
  const { view, system, rounds } = values;

  useEffect(followLink, []);

  return (
    <div className="stack">
      <DropAnywhere label="Drop ratings, test data, features, a saved model or a table of runs" onFiles={openFiles} />
      <header className="row spread">
        <div>
          <h1>Recommend from biased feedback</h1>
          <p className="muted">
            People can only like what they were shown. Drop a table of users and items, such as MovieLens’ u.data.
          </p>
        </div>
        <div className="row controls">
          <FilePicker label="Open files" primary onFiles={openFiles} />
          {log && <button onClick={() => openClickLog(log)}>Use the click log</button>}
          {loaded?.origin !== 'sample' && <button onClick={openSample}>Use the sample</button>}
        </div>
      </header>
      {view !== 'lesson' && (
        <LinkedData keeper={keeper} shown={loaded?.origin === 'sample' ? 'the sample' : loaded?.data.name} />
      )}
      {error && (
        <Notice kind="error" onDismiss={() => dataStore.set({ error: undefined })}>
          {error}
        </Notice>
      )}
      {isReading && <Progress label="Reading the data" onCancel={cancelReading} />}
      {view !== 'lesson' && <DataCard />}
      <Tabs label="Views of the recommenders" parameter="rec-view" tabs={TABS} current={view} />
      {view !== 'runs' && view !== 'lesson' && <SystemChoice current={system} onChange={(id) => set({ system: id })} />}
      {view === 'compare' && loaded && <CompareView key={system} system={system} data={loaded.data} />}
      {view === 'recommend' && loaded && <RecommendView key={system} system={system} data={loaded.data} />}
      {view === 'loop' && loaded && (
        <LoopView
          key={system}
          system={system}
          data={loaded.data}
          rounds={rounds}
          onRounds={(n) => set({ rounds: n })}
        />
      )}
      {view === 'runs' && <RunsView />}
      {view === 'lesson' ? <LessonView /> : <RecentWork shownId={shown?.id} />}
    </div>
  );
}
