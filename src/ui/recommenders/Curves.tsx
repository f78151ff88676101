import type { ReactNode } from 'react';
import type { Run } from '../../benches/recommenders/runs.ts';
import { Chart } from '../charts/Chart.tsx';
import type { Series, Stroke } from '../charts/series.ts';

/** The learning curves of some runs. */
export function Curves({ runs }: { runs: (Stroke & { name: string; run: Run })[] }): ReactNode {
  const seriesOf = (key: 'loss' | 'ndcg'): Series[] =>
    runs.map(({ run, ...rest }) => ({
      ...rest,
      points: run.curve.map((point) => ({ x: point.epoch, y: point[key] })),
    }));
  const losses = runs.flatMap(({ run }) => [run.curve[0]?.loss ?? 0, run.curve.at(-1)?.loss ?? 0]);
  const validated = runs.filter(({ run }) => run.validation !== null).length;
  const help =
    validated === runs.length
      ? 'On validation data. The best epoch is the one that is tested.'
      : validated
        ? 'On validation data for the runs that had any, and on the test data for the rest.'
        : 'On the test data, which chooses nothing: the last epoch is the one that is reported.';
  return (
    <div className="grid">
      <Chart
        title="NDCG during training"
        help={help}
        series={seriesOf('ndcg')}
        x={{ title: 'Epoch' }}
        y={{ title: 'NDCG', min: 0 }}
      />
      <Chart
        title="Training loss"
        help="Each model weights its loss in its own way, so compare the shapes and not the levels."
        series={seriesOf('loss')}
        x={{ title: 'Epoch' }}
        y={{ title: 'Mean loss', log: Math.min(...losses) > 0 && Math.max(...losses) > 10 * Math.min(...losses) }}
      />
    </div>
  );
}
