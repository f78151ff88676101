import type { ReactNode } from 'react';
import { verdictOf } from '../../benches/recommenders/compare.ts';
import type { Interactions } from '../../benches/recommenders/data/interactions.ts';
import type { SystemId } from '../../benches/recommenders/settings.ts';
import { counted } from '../../util/text.ts';
import { Messages, Notice } from '../kit/Notice.tsx';
import { Curves } from './Curves.tsx';
import { strokeOf, useChoices } from './link.ts';
import { ResultsTable } from './ResultsTable.tsx';
import { SettingsCard } from './SettingsCard.tsx';
import { useComparison } from './use-comparison.ts';
import { WorkStatus } from './WorkStatus.tsx';
import { WorldExport } from './WorldExport.tsx';

export function CompareView({ system, data }: { system: SystemId; data: Interactions }): ReactNode {
  const choices = useChoices(system, data);
  const { work, summaries, isRunning, isStale, jobs, problem, start } = useComparison(choices, data);
  const notes = [...new Set(summaries.flatMap(({ members }) => members[0].notes))];
  const warnings = [
    ...new Set(
      summaries.flatMap(({ members }) => members.flatMap(({ warnings, warning }) => warnings.concat(warning ?? []))),
    ),
  ];
  const chosen = summaries.filter(({ isChosen }) => isChosen);
  const run = chosen[0]?.run;
  return (
    <>
      {!isRunning && summaries.length > 0 && (
        <p className="verdict" role="status">
          {verdictOf(summaries)}
        </p>
      )}
      <WorkStatus work={work} label={`Training ${counted(work.state.jobs.length, 'model')}`} />
      <Messages of={warnings} />
      {notes.length > 0 && <p className="muted small">{notes.join(' ')}</p>}
      {summaries.length > 0 && <ResultsTable summaries={summaries} />}
      {run?.world && <WorldExport data={data} job={run} />}
      <SettingsCard choices={choices} canSearch>
        <button className="primary" disabled={!jobs.length} onClick={start}>
          {jobs.length ? `Train ${counted(jobs.length, 'model')}` : 'Train'}
        </button>
        {isStale && !problem && <span role="status">The results are for earlier settings.</span>}
      </SettingsCard>
      {problem && <Notice kind="error">{problem}</Notice>}
      {chosen.length > 0 && <Curves runs={chosen.map(({ name, run }) => ({ name, run, ...strokeOf(run.model) }))} />}
    </>
  );
}
