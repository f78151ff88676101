import { useCallback, type ReactNode } from 'react';
import { formatEstimate } from '../../../benches/click-models/verdict.ts';
import { Chart } from '../../charts/Chart.tsx';
import { useHashValues } from '../../kit/hash-fields.ts';
import { useAsync } from '../../kit/use-async.ts';
import { useModelChoice } from '../ModelChoice.tsx';
import { ask, SETTINGS, type FittedEntry } from '../state/lab.ts';
import { seriesOf } from './series.ts';

export function GainChart({ fitted }: { fitted: FittedEntry[] }): ReactNode {
  const { seed } = useHashValues(SETTINGS).values;
  const [model, modelMenu] = useModelChoice('gain-of', 'Gain of', fitted);
  const [reference, referenceMenu] = useModelChoice('gain-over', 'Over', fitted, model);
  const [key, referenceKey] = [model?.key, reference?.key];
  const { value, isPending } = useAsync(
    useCallback(
      async () => (key && referenceKey ? ask((workbench) => workbench.gain(key, referenceKey, seed)) : undefined),
      [key, referenceKey, seed],
    ),
  );
  const gain = isPending ? undefined : value;
  const points =
    gain?.perplexityByRank
      .map(({ value: y, low, high }, k) => ({ x: k + 1, y, low, high }))
      .filter(({ y }) => Number.isFinite(y)) ?? [];
  return (
    <Chart
      title="Gain of one model over another"
      help="Above 0 the first model is better. The band is a 95% interval from 1,000 paired bootstrap samples of the test sessions."
      series={model ? seriesOf([model], () => points) : []}
      x={{ title: 'Rank' }}
      y={{ title: 'Perplexity gain', percent: true }}
      references={[0]}
    >
      <div className="fields narrow controls">
        {modelMenu}
        {referenceMenu}
      </div>
      {gain && (
        <p className="small">
          Overall: likelihood <strong>{formatEstimate(gain.logLikelihood)}</strong>, perplexity{' '}
          <strong>{formatEstimate(gain.perplexity)}</strong>, conditional perplexity{' '}
          <strong>{formatEstimate(gain.conditionalPerplexity)}</strong>.
        </p>
      )}
    </Chart>
  );
}
