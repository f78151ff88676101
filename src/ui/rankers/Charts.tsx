import { useMemo, type ReactNode } from 'react';
import { ALGORITHMS, labelOf, RANDOM_ORDER, type Contender } from '../../benches/rankers/contenders.ts';
import { bandsOf } from '../../benches/rankers/curves.ts';
import { usableQueries, type Dataset } from '../../benches/rankers/data/dataset.ts';
import { randomOrder } from '../../benches/rankers/random-order.ts';
import type { CurvePoint, Run } from '../../benches/rankers/train.ts';
import { Chart } from '../charts/Chart.tsx';
import { REFERENCE, type Point, type Series } from '../charts/series.ts';
import { RANDOM_STROKE, strokeOf } from './choices.ts';

const ORDER: Contender[] = ['ceiling', ...ALGORITHMS.map(({ id }) => id), 'logging'];

function seriesOf(pointsOf: (contender: Contender) => Point[]): Series[] {
  const all = ORDER.map((id) => ({ name: labelOf(id), ...strokeOf(id), points: pointsOf(id) }));
  return all.filter(({ points }) => points.length);
}

interface CurvesProps {
  data: Dataset;
  runs: Run[];
  live: { contender: Contender; curve: CurvePoint[] }[];
  steps: number;
}

export function LearningCurves({ data, runs, live, steps }: CurvesProps): ReactNode {
  const floor = useMemo(() => randomOrder(data, usableQueries(data, 'valid')).metrics['ndcg@10'], [data]);
  const series = seriesOf((id) => {
    const curves = [...runs, ...live].filter(({ contender }) => contender === id).map(({ curve }) => curve);
    return bandsOf(curves.map((curve) => curve.map(({ ndcg }) => ndcg))).map((band, i) => ({
      ...band,
      x: curves[0][i].step,
    }));
  });
  if (series.length)
    series.push({ name: RANDOM_ORDER, ...RANDOM_STROKE, points: [0, steps].map((x) => ({ x, y: floor })) });
  return (
    <Chart
      title="Learning curves"
      help="On the validation queries, with a random order as the floor and, where there are grades, a ranker trained on them as the ceiling. Bands are one standard deviation over the seeds."
      series={series}
      x={{ title: 'Training step', min: 0, max: steps }}
      y={{ title: 'nDCG@10' }}
    />
  );
}

export function Propensities({ runs, cap }: { runs: Run[]; cap: number | null }): ReactNode {
  const pointsOf = (bySeed: (number[] | undefined)[]): Point[] =>
    bandsOf(bySeed.filter((values) => values !== undefined)).map((band, k) => ({ ...band, x: k + 1 }));
  const truth = pointsOf(runs.map((run) => run.truePropensities));
  const series = seriesOf((id) =>
    pointsOf(runs.filter(({ contender }) => contender === id).map((run) => run.propensities)),
  );
  if (truth.length) series.push({ name: 'Truth', ...REFERENCE, points: truth });
  const against = truth.length ? 'The nearer to the truth, the better the correction.' : '';
  const capped = cap === null ? '' : `Below the line at 1/${cap}, the cap keeps IPW’s and DLA’s weights from growing. `;
  return (
    <Chart
      title="Propensities"
      help={`How often each rank is looked at, relative to rank 1: given to IPW, and learned by DLA and RegressionEM. Naive takes it to be 1. ${capped}${against}`}
      series={series}
      x={{ title: 'Rank' }}
      y={{ title: 'Examination', min: 0 }}
      references={cap === null ? [1] : [1, 1 / cap]}
    />
  );
}
