import type { ReactNode } from 'react';
import type { RankExamination } from '../../../evaluate/bias/bias.ts';
import { CROSS_CHECKS, type CrossChecks } from '../../../evaluate/bias/cross-checks.ts';
import {
  BIAS_ASSUMES,
  biasSummary,
  disagreementOf,
  drawnRanks,
  onScaleOf,
  shownRanks,
} from '../../../evaluate/bias/words.ts';
import { rankerMisleads } from '../../../evaluate/checks/check.ts';
import { biasWarningsIn, MODELS_MISLED } from '../../../evaluate/health.ts';
import type { SplitSummary } from '../../../benches/click-models/split-summary.ts';
import { formatNumber } from '../../../util/text.ts';
import { Chart } from '../../charts/Chart.tsx';
import { byRank, REFERENCE, strokeAt, type Series } from '../../charts/series.ts';
import { Card } from '../../kit/Card.tsx';
import { DataTable } from '../../kit/DataTable.tsx';
import { WithInterval } from '../../kit/WithInterval.tsx';
import { Checks } from '../Checks.tsx';
import type { FittedEntry } from '../state/lab.ts';
import { Warnings } from '../Warnings.tsx';
import { useLeadingSeries } from './series.ts';

const X = { title: 'Rank' };
const CHECKS = Object.entries(CROSS_CHECKS) as [keyof CrossChecks, string][];

interface Props {
  split: SplitSummary;
  fitted: FittedEntry[];
  recommended?: string | null;
  /** Cards that follow the curve, and further ones. */
  grids: ReactNode;
  children: ReactNode;
}

/** The curve that needs no model, its cross-checks, and the fitted models beside it. */
export function MeasuredBias({ split: { bias, health }, fitted, recommended, grids, children }: Props): ReactNode {
  const seriesOf = useLeadingSeries();
  const measured: Series = {
    name: 'Measured',
    color: REFERENCE.color,
    points: drawnRanks(bias.examination).map(({ rank, value, low, high }) => ({ x: rank, y: value, low, high })),
  };
  const clickRate: Series = {
    name: CROSS_CHECKS.clickRate,
    ...strokeAt(0),
    dash: REFERENCE.dash,
    points: byRank(bias.crossChecks.clickRate.map((value) => value ?? NaN)),
  };
  const y = {
    title: `Examination, relative to rank ${1 + Math.max(0, bias.impressionsByRank.findIndex(Boolean))}`,
    min: 0,
  };
  const isMisled = rankerMisleads(bias.checks);
  const disagreeing = (isMisled ? [] : fitted).flatMap(({ model, result }) => {
    const text = disagreementOf(bias, model.label, result.score.examinationByRank);
    return text ? [{ text, label: model.label, matters: [recommended, 'pbm'].includes(model.id) }] : [];
  });
  const others = disagreeing.filter(({ matters }) => !matters).map(({ label }) => label);
  return (
    <>
      <p className="verdict" data-testid="position-bias">
        {biasSummary(bias)}
      </p>
      <Warnings
        of={[
          ...biasWarningsIn(health),
          ...(isMisled ? [MODELS_MISLED] : []),
          ...disagreeing.filter(({ matters }) => matters).map(({ text }) => text),
        ]}
        beside={bias.checks}
      />
      <Checks checks={bias.checks} />
      <div className="grid">
        <Chart
          title="Position bias"
          help={
            !bias.reliable
              ? 'Only the raw click rate is shown. It mixes position bias with the quality of the results.'
              : `Measured on all sessions, by comparing each result with itself at other ranks; the band is its 95% interval. The raw click rate falls faster if the ranker is good. ${BIAS_ASSUMES}`
          }
          series={bias.reliable ? [measured, clickRate] : [clickRate]}
          x={X}
          y={y}
        />
        {bias.reliable && !isMisled && (
          <Chart
            title="Examination by rank"
            help={`The chance that each model’s user looks at a rank, relative to the first.${others.length ? ` Outside the measured band: ${others.join(', ')}.` : ''}`}
            series={[
              measured,
              ...seriesOf(fitted, ({ result }) => byRank(onScaleOf(bias, result.score.examinationByRank))),
            ]}
            x={X}
            y={y}
          />
        )}
        {grids}
        <Card
          title="Cross-checks"
          help="Pivot compares each rank with the first, the adjacent chain with the one above, and AllPairs with every other. They are noisier than the measured curve, but should agree with it."
        >
          <DataTable<RankExamination>
            label="Cross-checks"
            pageSize={10}
            rows={shownRanks(bias)}
            columns={[
              { header: 'Rank', value: ({ rank }) => rank, digits: 0 },
              {
                header: 'Measured',
                value: ({ value }) => value,
                digits: 3,
                render: ({ value, low, high }) =>
                  value === null ? (
                    'not identified'
                  ) : low === null ? (
                    `${formatNumber(value, 3)} (not reliable)`
                  ) : (
                    <WithInterval value={value} low={low} high={high!} isStrong />
                  ),
              },
              ...CHECKS.map(([name, header]) => ({
                header,
                value: ({ rank }: RankExamination) => bias.crossChecks[name][rank - 1],
                digits: 3,
              })),
            ]}
          />
        </Card>
        {children}
      </div>
    </>
  );
}
