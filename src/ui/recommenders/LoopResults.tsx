import type { ReactNode } from 'react';
import type { Round } from '../../benches/recommenders/loop.ts';
import { labelOf } from '../../benches/recommenders/systems.ts';
import { formatPercent } from '../../util/text.ts';
import { Chart } from '../charts/Chart.tsx';
import type { Axis } from '../../util/scale.ts';
import { Messages } from '../kit/Notice.tsx';
import { useStore } from '../kit/store.ts';
import { strokeOf } from './link.ts';
import type { Work } from './work.ts';
import { WorkStatus } from './WorkStatus.tsx';

const CHARTS: { key: Exclude<keyof Round, 'warning'>; title: string; help: string; y: Axis }[] = [
  {
    key: 'popularity',
    title: 'Popularity of the lists',
    help: 'The share of all interactions that the average listed item has. Lower is less biased.',
    y: { title: 'Mean popularity (AvgPop)', percent: true },
  },
  {
    key: 'novelty',
    title: 'Novelty of the lists',
    help: 'One bit less means that the listed items are twice as common. Higher is more novel.',
    y: { title: 'Novelty (EFD), bits' },
  },
  {
    key: 'ndcg',
    title: 'Measured accuracy',
    help: 'After round 1 the test data holds the model’s own recommendations, which flatters it. A test file or a world’s truth stays fair.',
    y: { title: 'NDCG', min: 0 },
  },
  {
    key: 'coverage',
    title: 'Coverage',
    help: 'The share of the catalogue that is in anyone’s list.',
    y: { title: 'Items listed', percent: true, min: 0 },
  },
];

function changeText(model: string, rounds: Round[]): string {
  const change = rounds.at(-1)!.popularity / rounds[0].popularity - 1;
  return `${change < 0 ? 'fell' : 'rose'} by ${formatPercent(Math.abs(change), 0)} for ${labelOf(model)}`;
}

export function LoopResults({ work, children }: { work: Work<Round[]>; children?: ReactNode }): ReactNode {
  const { status, jobs, values } = useStore(work);
  const loops = jobs.flatMap(({ model }, index) => (values[index] ? { model, rounds: values[index] } : []));
  const changes = new Intl.ListFormat('en-GB').format(loops.map(({ model, rounds }) => changeText(model, rounds)));
  return (
    <>
      {status === 'done' && loops.length > 0 && (
        <p className="verdict" role="status">
          From the first round to the last, the popularity of the recommended items {changes}.
        </p>
      )}
      <WorkStatus work={work} label="Running the loop" />
      <Messages of={[...new Set(loops.flatMap(({ rounds }) => rounds.flatMap(({ warning }) => warning ?? [])))]} />
      {children}
      {loops.length > 0 && (
        <div className="grid">
          {CHARTS.map(({ key, ...chart }) => (
            <Chart
              key={key}
              {...chart}
              x={{ title: 'Round' }}
              series={loops.map(({ model, rounds }) => ({
                name: labelOf(model),
                ...strokeOf(model),
                points: rounds.map((round) => ({ x: round.round, y: round[key] })),
              }))}
            />
          ))}
        </div>
      )}
    </>
  );
}
