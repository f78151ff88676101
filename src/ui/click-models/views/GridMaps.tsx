import { useMemo, type ReactNode } from 'react';
import { WIDEST } from '../../../evaluate/bias/words.ts';
import { GRID_DEFAULTS, GRID_FIELDS, type Grid } from '../../../benches/click-models/bias-report.ts';
import { range } from '../../../util/math.ts';
import { counted } from '../../../util/text.ts';
import { HeatMap } from '../../charts/HeatMap.tsx';
import { Card } from '../../kit/Card.tsx';
import { Form } from '../../kit/Form.tsx';
import { useHashValues, type HashFields } from '../../kit/hash-fields.ts';
import type { LoadedLog } from '../state/lab.ts';
import { useAnswer, type Question } from '../use-answer.tsx';

export const GRID: HashFields<typeof GRID_DEFAULTS> = { fields: GRID_FIELDS, defaults: GRID_DEFAULTS };
const MOST_ROWS = 12;

/** The measured examination of each cell, where results stand in a grid. */
export function GridMaps({ log }: { log: LoadedLog }): ReactNode {
  const { values, set } = useHashValues(GRID);
  const question = useMemo(
    (): Question<Grid[]> => (workbench, settings) => workbench.grids(settings, values.gridColumns),
    [values],
  );
  const [grids = []] = useAnswer(log, 'Measuring the grid', question);
  const form = (
    <div className="controls">
      <Form fields={GRID_FIELDS} values={values} onChange={set} />
    </div>
  );
  if (!grids.length) {
    return (
      <Card
        title="Examination in a grid"
        help="If results stand side by side, say how many, and the curve becomes a heat map."
      >
        {form}
      </Card>
    );
  }
  return grids.map(({ columns, sessions, examination }, index) => {
    const rows = examination.slice(0, MOST_ROWS);
    const numbered = (count: number): string[] => range(count).map((at) => String(at + 1));
    return (
      <HeatMap
        key={columns}
        title={`Examination in the grid of ${columns} columns`}
        help={`Relative to the top left, from ${counted(sessions, 'session')}. An empty cell is not known well enough.`}
        x={{ title: 'Column', labels: numbered(columns) }}
        y={{ title: 'Row', labels: numbered(rows.length) }}
        values={rows.map((cells) =>
          cells.map(({ value, low, high }) => (value !== null && high! <= WIDEST * low! ? value : undefined)),
        )}
      >
        {!index && form}
      </HeatMap>
    );
  });
}
