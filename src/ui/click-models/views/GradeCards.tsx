import type { ReactNode } from 'react';
import { Chart } from '../../charts/Chart.tsx';
import { strokeOf } from '../model-style.tsx';
import { Card } from '../../kit/Card.tsx';
import { DataTable } from '../../kit/DataTable.tsx';
import { useStore } from '../../kit/store.ts';
import { lab, type FittedEntry } from '../state/lab.ts';
import { MODEL_COLUMN } from './ComparisonTable.tsx';

/** What a log with editorial grades adds. */
export function GradeCards({ fitted }: { fitted: FittedEntry[] }): ReactNode {
  const grades = useStore(lab).split?.grades ?? [];
  if (!grades.length) return null;
  const series = fitted.flatMap(({ model, result }) =>
    model.tables
      .filter(({ by }) => by === 'grade')
      .map(({ name }, index) => ({
        name: `${model.label} ${name}`,
        color: strokeOf(model).color,
        dash: index ? '7 3' : undefined,
        points: Object.entries(result.parameters[name] as Record<string, number>)
          .filter(([grade]) => grade !== 'none')
          .map(([grade, y]) => ({ x: Number(grade), y })),
      })),
  );
  return (
    <>
      <Card
        title="Clicks by grade"
        help="The statistics of expected browsing utility (EBU), counted down to the last click of each training session."
      >
        <DataTable
          label="Clicks by grade"
          rows={grades}
          columns={[
            { header: 'Grade', value: ({ grade }) => String(grade) },
            { header: 'Results', value: ({ examined }) => examined, digits: 0 },
            { header: 'P(click)', value: ({ click }) => click, digits: 3 },
            { header: 'P(last click | click)', value: ({ leave }) => leave, digits: 3 },
          ]}
        />
      </Card>
      {series.length > 0 && (
        <Chart
          title="Parameters by grade"
          help="Models that know a document only by its grade."
          series={series}
          x={{ title: 'Grade' }}
          y={{ title: 'Probability', min: 0, max: 1 }}
        />
      )}
      <Card
        title="Models as ranking metrics"
        help="How good the test lists are for each model’s users; higher is better. Utility is the expected sum of the clicked grades. The reciprocal rank is that at which a chain model’s user is satisfied."
      >
        <DataTable<FittedEntry>
          label="Models as ranking metrics"
          rows={fitted}
          columns={[
            MODEL_COLUMN,
            { header: 'Expected utility', value: ({ result }) => result.ranking?.expectedUtility, digits: 3 },
            {
              header: 'Expected reciprocal rank',
              value: ({ result }) => result.ranking?.expectedReciprocalRank,
              digits: 3,
            },
          ]}
        />
      </Card>
    </>
  );
}
