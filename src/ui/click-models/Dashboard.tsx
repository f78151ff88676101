import { useState, type ReactNode } from 'react';
import { rankerMisleads } from '../../evaluate/checks/check.ts';
import { MODELS_MISLED } from '../../evaluate/health.ts';
import { counted, formatCount } from '../../util/text.ts';
import { Working } from '../charts/use-in-turn.ts';
import { Boundary } from '../kit/Boundary.tsx';
import { Facts } from '../kit/Facts.tsx';
import { FilePicker } from '../kit/Files.tsx';
import { useLinkChoice } from '../kit/link-problems.ts';
import { Notice } from '../kit/Notice.tsx';
import { Progress } from '../kit/Progress.tsx';
import { useStore } from '../kit/store.ts';
import { Tabs } from '../kit/Tabs.tsx';
import { QUESTIONS } from './navigation.ts';
import { ReadingNotes } from './ReadingNotes.tsx';
import { SettingsPanel } from './SettingsPanel.tsx';
import { cancelFitting, fitAll } from './state/fitting.ts';
import { lab, nameOf, type LoadedLog } from './state/lab.ts';
import { closeLog, openFiles } from './state/loading.ts';

const TABS = QUESTIONS.map(({ label, views: [{ id }] }) => ({ id, label }));
const VIEW_IDS = QUESTIONS.flatMap(({ views }) => views.map(({ id }) => id));
const SHOW_MODELS = ['documents', 'what-if', 'simulate', 'build'];
const NEED_LISTS = ['what-if', 'simulate'];

export default function Dashboard({ log }: { log: LoadedLog }): ReactNode {
  const id = useLinkChoice('view', VIEW_IDS) ?? VIEW_IDS[0];
  const [showsSettings, setShowsSettings] = useState(false);
  const { settingsError, isRunning, skipped, split } = useStore(lab);
  const isLinked = (view: { id: string }): boolean => view.id === id;
  const { views } = QUESTIONS.find((question) => question.views.some(isLinked))!;
  const { View } = views.find(isLinked)!;
  const { source, summary } = log;
  const { sessions, queries, pairs, clicks } = summary.statistics;
  return (
    <>
      <div className="log-header">
        <div>
          <h1>
            {nameOf(source)}{' '}
            {('sample' in source || source.isSimulated) && <span className="badge">Simulated data</span>}
          </h1>
          <Facts
            facts={{
              [summary.isTotals ? 'Impressions' : 'Sessions']: formatCount(sessions),
              Queries: formatCount(queries),
              'Query–document pairs': formatCount(pairs),
              Clicks: formatCount(clicks),
            }}
          />
        </div>
        <div className="row controls">
          <button aria-expanded={showsSettings} onClick={() => setShowsSettings(!showsSettings)}>
            Models and settings
          </button>
          <FilePicker label="Open files" onFiles={openFiles} />
          <button onClick={closeLog}>Close log</button>
        </div>
      </div>
      <ReadingNotes log={log} isLogView={id === 'log'} />
      {skipped && <p className="muted small">{skipped}</p>}
      {(showsSettings || settingsError) && <SettingsPanel summary={summary} />}
      {settingsError && <Notice kind="error">{settingsError}</Notice>}
      <Tabs label="Views" parameter="view" tabs={TABS} current={views[0].id} />
      {views.length > 1 && <Tabs label="Within this view" parameter="view" tabs={views} current={id} minor />}
      <FitStatus />
      {SHOW_MODELS.includes(id) && split && rankerMisleads(split.bias.checks) && (
        <Notice kind="warning">{MODELS_MISLED}</Notice>
      )}
      <Boundary key={id}>
        <Working value={isRunning}>
          {summary.isTotals && NEED_LISTS.includes(id) ? (
            <Notice>
              This needs the lists of sessions. The log holds totals, which do not say what was shown together.
            </Notice>
          ) : (
            <View log={log} />
          )}
        </Working>
      </Boundary>
    </>
  );
}

function FitStatus(): ReactNode {
  const { isRunning, entries } = useStore(lab);
  const done = entries.filter(({ status }) => status === 'done').length;
  if (isRunning)
    return (
      <Progress
        label={`Fitting: ${done} of ${counted(entries.length, 'model')} done`}
        share={done / (entries.length || 1)}
        onCancel={cancelFitting}
      />
    );
  if (done === entries.length) return null;
  const failures = entries
    .filter(({ error }) => error)
    .map(({ model, error }) => `${model.label} could not be fitted. ${error}`);
  return (
    <Notice kind={failures.length ? 'error' : 'info'}>
      <div className="row">
        <span>{failures.join('\n') || `Cancelled, with ${done} of ${counted(entries.length, 'model')} fitted.`}</span>
        <button onClick={fitAll}>{failures.length ? 'Try again' : 'Fit the rest'}</button>
      </div>
    </Notice>
  );
}
