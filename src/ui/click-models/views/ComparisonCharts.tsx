import type { ReactNode } from 'react';
import { gainOverClickRate } from '../../../benches/click-models/findings.ts';
import type { SplitSummary } from '../../../benches/click-models/split-summary.ts';
import { Chart } from '../../charts/Chart.tsx';
import { byRank, REFERENCE } from '../../charts/series.ts';
import { Control } from '../../kit/Form.tsx';
import { setHash } from '../../kit/hash.ts';
import { useLinkSwitch } from '../../kit/link-problems.ts';
import type { Entry, FittedEntry } from '../state/lab.ts';
import { GainChart } from './GainChart.tsx';
import { useLeadingSeries } from './series.ts';

const RANK = { title: 'Rank' };
const FEWEST_IN_BIN = 30;

export function ComparisonCharts({
  entries,
  fitted,
  split,
}: {
  entries: Entry[];
  fitted: FittedEntry[];
  split?: SplitSummary;
}): ReactNode {
  const seriesOf = useLeadingSeries();
  const isConditional = useLinkSwitch('conditional');
  const perplexity = seriesOf(fitted, ({ result: { score } }) =>
    byRank(isConditional ? score.conditionalPerplexityByRank : score.perplexityByRank),
  );
  const observed = split?.test.clickRateByRank.map((rate, k) => (split.test.impressionsByRank[k] ? rate : NaN)) ?? [];
  const byFrequency = seriesOf(fitted, ({ result }) =>
    result.score.byFrequency.map(({ label, perplexity: y }) => ({ x: label, y: y - 1 })),
  );
  return (
    <div className="grid">
      <Chart
        title="Gain over the click rate by rank"
        help="How much of the perplexity a model removes, beyond knowing each rank’s click rate. Higher is better. Choose other models in the legend."
        series={seriesOf(split ? fitted : [], ({ result }) =>
          byRank(gainOverClickRate(result.score.perplexityByRank, split!.test)),
        )}
        x={RANK}
        y={{ title: 'Perplexity gain', percent: true }}
        references={[0]}
      />
      <Chart
        title="Perplexity by rank"
        help="Lower is better. Clicks near the top are the hardest to predict."
        series={perplexity}
        x={RANK}
        y={{ title: isConditional ? 'Conditional perplexity' : 'Perplexity', min: 1 }}
      >
        <div className="controls">
          <Control
            field={{ kind: 'switch', label: 'Given the clicks above' }}
            value={isConditional}
            onChange={(on) => setHash({ conditional: on ? 'true' : null })}
          />
        </div>
      </Chart>
      <Chart
        title="Predicted and observed click rate"
        help="On the test sessions. A model that fits follows the dashed line."
        series={[
          ...seriesOf(fitted, ({ result }) => byRank(result.score.predictedClickRateByRank)),
          { name: 'Observed', ...REFERENCE, points: byRank(observed) },
        ]}
        x={RANK}
        y={{ title: 'Click rate', min: 0, percent: true }}
      />
      <GainChart fitted={fitted} />
      <Chart
        title="Training curves"
        help="Log-likelihood on the training sessions, step by step. A flat end means that the fit has converged."
        series={seriesOf(entries, ({ curve }) =>
          curve.map(({ iteration, logLikelihood }) => ({ x: iteration, y: logLikelihood })),
        )}
        x={{ title: 'Iteration' }}
        y={{ title: 'Log-likelihood' }}
      />
      <Chart
        title="Calibration"
        help="Results grouped by predicted chance of a click. On the diagonal, “30%” really means 30%."
        series={seriesOf(fitted, ({ result }) =>
          result.score.calibration
            .filter(({ results }) => results >= FEWEST_IN_BIN)
            .map(({ predicted, observed: y }) => ({ x: predicted, y })),
        )}
        x={{ title: 'Predicted click rate', min: 0, percent: true }}
        y={{ title: 'Observed click rate', min: 0, percent: true }}
        references={['diagonal']}
      />
      <Chart
        kind="bar"
        title="Perplexity by query frequency"
        help="Shorter is better. Rare queries leave a model little to learn from."
        series={byFrequency}
        x={{ title: 'Training sessions of the query' }}
        y={{ title: 'Perplexity above 1' }}
      />
    </div>
  );
}
