import type { ReactNode } from 'react';
import type { RankExamination } from '../../../evaluate/bias/bias.ts';
import { CROSS_CHECKS, type CrossChecks } from '../../../evaluate/bias/cross-checks.ts';
import { BIAS_ASSUMES, biasSummary, disagreementOf, identified, shownRanks } from '../../../evaluate/bias/words.ts';
import { biasWarningsIn } from '../../../evaluate/health.ts';
import type { SplitSummary } from '../../../lab/workbench/workbench.ts';
import { Chart } from '../../charts/Chart.tsx';
import { byRank, REFERENCE, strokeAt, type Series } from '../../charts/series.ts';
import { Card } from '../../kit/Card.tsx';
import { DataTable } from '../../kit/DataTable.tsx';
import { Messages } from '../../kit/Notice.tsx';
import { WithInterval } from '../../kit/WithInterval.tsx';
import type { FittedEntry } from '../state/lab.ts';
import { seriesOf } from './series.ts';

const X = { title: 'Rank' };
const Y = { title: 'Examination, relative to rank 1', min: 0 };
/** A vague rank whose band reaches higher would flatten the rest of the chart. The table has it. */
const HIGHEST_BAND = 1.5;
const CHECKS = Object.entries(CROSS_CHECKS) as [keyof CrossChecks, string][];

interface Props {
  split: SplitSummary;
  fitted: FittedEntry[];
  recommended?: string | null;
  /** Further cards. */
  children: ReactNode;
}

/** The curve that needs no model, its cross-checks, and the fitted models beside it. */
export function MeasuredBias({ split: { bias, health }, fitted, recommended, children }: Props): ReactNode {
  const measured: Series = {
    name: 'Measured',
    color: REFERENCE.color,
    points: identified(bias)
      .filter(({ value, high }) => high < Math.max(HIGHEST_BAND, 2 * value))
      .map(({ rank, value, low, high }) => ({ x: rank, y: value, low, high })),
  };
  const clickRate: Series = {
    name: CROSS_CHECKS.clickRate,
    ...strokeAt(0),
    dash: REFERENCE.dash,
    points: byRank(bias.crossChecks.clickRate.map((value) => value ?? NaN)),
  };
  const disagreeing = fitted.flatMap(({ model, result }) => {
    const text = disagreementOf(bias, model.label, result.score.examinationByRank);
    return text ? [{ text, label: model.label, matters: [recommended, 'pbm'].includes(model.id) }] : [];
  });
  const others = disagreeing.filter(({ matters }) => !matters).map(({ label }) => label);
  return (
    <>
      <p className="verdict" data-testid="position-bias">
        {biasSummary(bias)}
      </p>
      <Messages
        of={[...biasWarningsIn(health), ...disagreeing.filter(({ matters }) => matters).map(({ text }) => text)]}
      />
      <div className="grid">
        <Chart
          title="Position bias"
          help={`Measured on all sessions, by comparing each result with itself at other ranks; the band is its 95% interval. The raw click rate falls faster if the ranker is good. ${BIAS_ASSUMES}`}
          series={[measured, clickRate]}
          x={X}
          y={Y}
        />
        <Chart
          title="Examination by rank"
          help={`The chance that each model’s user looks at a rank, relative to the first.${others.length ? ` Outside the measured band: ${others.join(', ')}.` : ''}`}
          series={[measured, ...seriesOf(fitted, ({ result }) => byRank(result.score.examinationByRank))]}
          x={X}
          y={Y}
        />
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
                  value === null ? 'not identified' : <WithInterval value={value} low={low!} high={high!} isStrong />,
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
