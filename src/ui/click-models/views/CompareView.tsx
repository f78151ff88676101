import type { ReactNode } from 'react';
import { fewestForPerplexity } from '../../../evaluate/blocks.ts';
import { caveatsOf } from '../../../benches/click-models/result.ts';
import { describeSplit } from '../../../benches/click-models/split-summary.ts';
import { counted, ranksText } from '../../../util/text.ts';
import { Card } from '../../kit/Card.tsx';
import { hashWith, useHash } from '../../kit/hash.ts';
import { useStore } from '../../kit/store.ts';
import { useFitted } from '../ModelChoice.tsx';
import { lab, type LoadedLog } from '../state/lab.ts';
import { ComparisonCharts } from './ComparisonCharts.tsx';
import { ComparisonTable } from './ComparisonTable.tsx';
import { DetailTables } from './DetailTables.tsx';
import { Checks } from '../Checks.tsx';
import { Findings } from './Findings.tsx';

export default function CompareView({ log }: { log: LoadedLog }): ReactNode {
  const { entries, verdict, split, backend, isRunning } = useStore(lab);
  const hash = useHash();
  const fitted = useFitted();
  if (!entries.length) return null;
  const caveats = fitted.flatMap(({ result }) => caveatsOf(result, (split?.test.sessionsByClicks.length ?? 0) > 2));
  const reach = split?.test.impressionsByRank ?? [];
  const fewest = fewestForPerplexity(reach);
  const thinRanks = reach.flatMap((sessions, k) => (sessions && sessions < fewest ? k + 1 : []));
  const warnings = split?.health.filter(({ isWarning, topic }) => isWarning && topic !== 'checks').length;
  return (
    <>
      <Findings log={log} />
      {split && (
        <Checks checks={split.bias.checks} remedy={split.bias.reliable ? undefined : split.bias.swapPlan?.text} />
      )}
      <Card title="Model comparison">
        <div>
          <p data-testid="verdict">
            {verdict?.verdict ??
              (isRunning && (
                <span className="muted">
                  {fitted.length ? `So far ${fitted[0].model.label} is ahead…` : 'Fitting the models…'}
                </span>
              ))}
          </p>
          <p className="muted small">
            {split && describeSplit(split, log.summary.isTotals)}{' '}
            {backend && (
              <span data-testid="backend">
                Back end: <strong>{backend.name === 'cpu' ? 'CPU' : 'WebGPU'}</strong>. {backend.reason}
              </span>
            )}{' '}
            {Boolean(warnings) && (
              <a href={hashWith({ view: 'log' }, hash)}>The health check has {counted(warnings!, 'warning')}.</a>
            )}
          </p>
        </div>
        <ComparisonTable entries={entries} />
        <div className="muted small notes">
          <p>
            <strong>Log-likelihood</strong> is the mean log probability of each click or skip, given the clicks above
            it; closer to 0 is better. <strong>Perplexity</strong> is how surprised a model is when it sees no other
            click; 1 is perfect and 2 is a coin toss. <strong>Conditional perplexity</strong> lets it see the clicks
            above.
          </p>
          {thinRanks.length > 0 && (
            <p>The perplexities leave out {ranksText(thinRanks)}, which too few of the scored sessions reach.</p>
          )}
          {caveats.map((caveat) => (
            <p key={caveat}>{caveat}</p>
          ))}
        </div>
      </Card>
      <ComparisonCharts entries={entries} fitted={fitted} split={split} />
      {fitted.length > 0 && <DetailTables fitted={fitted} baselines={split?.labelBaselines ?? []} />}
    </>
  );
}
