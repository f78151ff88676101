import type { ReactNode } from 'react';
import type { ModelResult } from '../../../benches/click-models/result.ts';
import { tableOf, type Model, type Role } from '../../../models/model.ts';
import { DataTable } from '../../kit/DataTable.tsx';
import { MODEL_COLUMN } from './ComparisonTable.tsx';

const MEANINGS: Record<Role, string> = {
  attraction: 'is attracted',
  examination: 'looks at a result',
  exploration: 'still looks below a clicked vertical',
  satisfaction: 'is satisfied by a click',
  afterSkip: 'reads on after a skip',
  afterUnsatisfied: 'reads on after an unsatisfying click',
  afterSatisfied: 'reads on after a satisfying click',
};

function meaningOf(model: Model, table: number): string {
  const roles = (Object.keys(MEANINGS) as Role[]).filter((role) =>
    model.components.some((component) => tableOf(model, component, role) === table),
  );
  return roles
    .map((role) => MEANINGS[role])
    .join(', or ')
    .replace(', or reads on after', ' or');
}

/** The parameters that are single numbers, and the weights of mixtures. */
export function ParameterTable({
  label,
  results,
}: {
  label: string;
  results: Pick<ModelResult, 'model' | 'parameters'>[];
}): ReactNode {
  const rows = results.flatMap(({ model, parameters }) =>
    model.tables.flatMap(({ name, by, fixed }, table) => {
      const value = parameters[name];
      if (by === 'part')
        return model.parts.map((part, index) => ({
          model,
          name: 'weight',
          meaning: `follows ${part}`,
          value: (value as number[])[index],
        }));
      if (by !== 'global') return [];
      const layouts =
        typeof value === 'number' ? [['', value] as const] : Object.entries(value as Record<string, number>);
      return layouts.map(([layout, figure]) => ({
        model,
        name: `${name}${layout && `, ${layout} layout`}${fixed ? ' (fixed)' : ''}`,
        meaning: meaningOf(model, table),
        value: figure,
      }));
    }),
  );
  if (!rows.length) return <p className="muted">None of these models has such a parameter.</p>;
  return (
    <DataTable<(typeof rows)[number]>
      label={label}
      rows={rows}
      columns={[
        MODEL_COLUMN,
        { header: 'Parameter', value: ({ name }) => name },
        { header: 'The chance that the user', value: ({ meaning }) => meaning, render: ({ meaning }) => meaning },
        { header: 'Value', value: ({ value }) => value, digits: 3 },
      ]}
    />
  );
}
