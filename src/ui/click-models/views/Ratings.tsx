import type { ReactNode } from 'react';
import type { JudgmentSummary } from '../../../benches/click-models/judgments.ts';
import { counted, formatCount, formatPercent, formatProbability } from '../../../util/text.ts';
import { Chart } from '../../charts/Chart.tsx';
import { strokeAt } from '../../charts/series.ts';
import { Card } from '../../kit/Card.tsx';
import { DataTable } from '../../kit/DataTable.tsx';
import { DocumentName } from '../ResultList.tsx';
import { Warnings } from '../Warnings.tsx';

export function Ratings({
  summary: { pairs, queries, leftOut, mostlyOwn, histogram, thresholds, pairsByGrade, preview, doubts },
  label,
}: {
  summary: JudgmentSummary;
  label: string;
}): ReactNode {
  const stroke = { name: 'Pairs', ...strokeAt(0) };
  return (
    <>
      <p className="verdict">
        {counted(pairs, 'pair')} of {counted(queries, 'query', 'queries')} are rated by {label}
        {leftOut ? `, and ${formatCount(leftOut)} left out` : ''}.
        {mostlyOwn !== null &&
          ` ${formatPercent(mostlyOwn / pairs, 0)} of the ratings rest mostly on the pair’s own clicks.`}
      </p>
      <Warnings of={doubts} />
      <div className="grid">
        <Chart
          kind="bar"
          title="Relevance of the rated pairs"
          help="Each bar counts the pairs from its value up to the next; the last takes in all beyond it."
          series={[
            { ...stroke, points: histogram.map(({ from, count }) => ({ x: Number(from.toPrecision(3)), y: count })) },
          ]}
          x={{ title: 'Relevance' }}
          y={{ title: 'Pairs' }}
        />
        {thresholds && (
          <Chart
            kind="bar"
            title="Pairs by grade"
            help={`The grade steps up at ${thresholds.map((threshold) => formatProbability(threshold, 4)).join(', ')}.`}
            series={[{ ...stroke, points: pairsByGrade.map((count, grade) => ({ x: grade, y: count })) }]}
            x={{ title: 'Grade' }}
            y={{ title: 'Pairs' }}
          />
        )}
        <Card
          title="The first rows"
          help="The own share is how much of a rating rests on the pair’s own clicks. The rest leans on the prior, which by default trusts the logged ranking, so such ratings cannot show that this ranking is good."
        >
          <DataTable
            label="Judgments"
            rows={preview}
            pageSize={8}
            columns={[
              { header: 'Query', value: ({ query }) => query },
              {
                header: 'Document',
                value: ({ document, title }) => title ?? document,
                render: (row) => <DocumentName {...row} />,
              },
              { header: 'Rating', value: ({ rating }) => rating, digits: thresholds ? 0 : 5 },
              { header: 'Impressions', value: ({ impressions }) => impressions, digits: 0 },
              {
                header: 'Own share',
                value: ({ ownShare }) => ownShare,
                digits: 2,
                render: ({ ownShare }) => formatPercent(ownShare, 0),
              },
            ]}
          />
        </Card>
      </div>
    </>
  );
}
