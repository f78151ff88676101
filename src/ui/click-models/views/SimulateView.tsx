import { useCallback, type ReactNode } from 'react';
import type { LogFormat } from '../../../formats/write/log.ts';
import type { Written } from '../../../benches/click-models/workbench/files.ts';
import type { SimulationSummary } from '../../../benches/click-models/workbench/simulation.ts';
import { LIMITS } from '../../../log/limits.ts';
import type { LogStatistics } from '../../../log/statistics.ts';
import { counted, formatNumber } from '../../../util/text.ts';
import { Chart } from '../../charts/Chart.tsx';
import { byRank, strokeAt, type Point, type Series } from '../../charts/series.ts';
import { Card } from '../../kit/Card.tsx';
import { fileNameOf } from '../../kit/download.ts';
import { Control } from '../../kit/Form.tsx';
import { useHashValues, type HashFields } from '../../kit/hash-fields.ts';
import { hashWith, useHash } from '../../kit/hash.ts';
import { Notice } from '../../kit/Notice.tsx';
import { Progress } from '../../kit/Progress.tsx';
import { useAsync } from '../../kit/use-async.ts';
import { strokeOf } from '../model-style.tsx';
import { NoModelYet, useFitted, useModelChoice } from '../ModelChoice.tsx';
import { Examples, LogDownloads } from '../Simulated.tsx';
import { ask, type FittedEntry, type LoadedLog } from '../state/lab.ts';
import { loadLog, sourceOf } from '../state/loading.ts';
import { useFileTask } from '../use-file-task.tsx';

const SIMULATION: HashFields<{ seed: number; sessions: number | null }> = {
  prefix: 'simulation-',
  defaults: { seed: 1, sessions: null },
  fields: {
    sessions: {
      kind: 'number',
      min: 1,
      max: LIMITS.sessions,
      integer: true,
      unset: 'as many as the log',
      label: 'Sessions',
    },
    seed: { kind: 'number', min: 0, max: 2 ** 31 - 1, integer: true, label: 'Simulation seed' },
  },
};

export default function SimulateView({ log }: { log: LoadedLog }): ReactNode {
  const [entry, menu] = useModelChoice('simulation-model', 'Users follow', useFitted());
  const { values, set } = useHashValues(SIMULATION);
  const { seed, sessions } = values;
  const key = entry?.key;
  const { value, error, isPending } = useAsync(
    useCallback(
      async () => (key ? ask((workbench) => workbench.simulate(key, { seed, sessions })) : undefined),
      [key, seed, sessions],
    ),
  );
  const hash = useHash();
  const [start, status] = useFileTask();
  if (!entry) return <NoModelYet />;
  const write = (format: LogFormat): Promise<Written> =>
    ask((workbench) =>
      workbench.simulatedFile(
        entry.key,
        { seed, sessions },
        format,
        fileNameOf(`simulated ${entry.model.label} seed ${seed}`, '').slice(0, -1),
      ),
    );
  // Only a row per result can carry features and grades.
  const fullFormat = log.summary.featureNames.length || log.summary.hasGrades ? 'csv' : 'tsv';
  return (
    <>
      <Card
        title="Simulate clicks"
        help={
          <>
            Simulated users go through the log’s own result lists and click as the fitted model says. You can also{' '}
            <a href={hashWith({ bench: 'learn', learn: 'lists' }, hash)}>give lists of your own</a>.
          </>
        }
      >
        <div className="fields controls">
          {menu}
          {(['sessions', 'seed'] as const).map((name) => (
            <Control
              key={name}
              field={SIMULATION.fields[name]!}
              value={values[name]}
              onChange={(changed) => set({ [name]: changed })}
            />
          ))}
        </div>
        <div className="row controls">
          <LogDownloads onChoose={(format) => start(write(format))} />
          <button
            onClick={() => start(write(fullFormat), (file) => loadLog({ ...sourceOf([file]), isSimulated: true }))}
          >
            Load as the current log
          </button>
        </div>
        {status}
      </Card>
      {error && <Notice kind="error">{error}</Notice>}
      {isPending ? <Progress label="Simulating" /> : value && <Outcome entry={entry} summary={value} />}
    </>
  );
}

function Outcome({
  entry,
  summary: { real, simulated, examples },
}: {
  entry: FittedEntry;
  summary: SimulationSummary;
}): ReactNode {
  const both = (pointsOf: (statistics: LogStatistics) => Point[]): Series[] => [
    { name: 'The log', ...strokeAt(9), points: pointsOf(real) },
    { name: `Simulated ${entry.model.label}`, color: strokeOf(entry.model).color, points: pointsOf(simulated) },
  ];
  const perSession = ({ clicks, sessions }: LogStatistics): string => formatNumber(clicks / sessions, 3);
  return (
    <>
      <p className="verdict">
        In {counted(simulated.sessions, 'simulated session')} users click {perSession(simulated)} results each, against{' '}
        {perSession(real)} in the log.
      </p>
      <div className="grid">
        <Examples parameter="simulation-example" examples={examples} />
        <Chart
          title="Simulated and real click rate"
          help="The closer the two lines, the better the model mimics the log."
          series={both(({ clickRateByRank }) => byRank(clickRateByRank))}
          x={{ title: 'Rank' }}
          y={{ title: 'Click rate', min: 0, percent: true }}
        />
        <Chart
          kind="bar"
          title="Clicks per session"
          help="Models that agree on click rates can still differ here."
          series={both(({ sessionsByClicks, sessions }) =>
            sessionsByClicks.slice(0, 11).map((count, clicks) => ({ x: clicks, y: count / sessions })),
          )}
          x={{ title: 'Clicks' }}
          y={{ title: 'Share of sessions', percent: true }}
        />
        <Chart
          title="Rank of the last click"
          help="Where users stop clicking."
          series={both(({ lastClickByRank, sessions }) => byRank(lastClickByRank.map((count) => count / sessions)))}
          x={{ title: 'Rank' }}
          y={{ title: 'Share of sessions', min: 0, percent: true }}
        />
      </div>
    </>
  );
}
