import type { ReactNode } from 'react';
import { declarationOf } from '../../../models/parse.ts';
import type { Xy } from '../../../benches/click-models/teach/truth.ts';
import type { Field } from '../../../util/fields.ts';
import { Chart } from '../../charts/Chart.tsx';
import { byRank, REFERENCE } from '../../charts/series.ts';
import { strokeOf } from '../model-style.tsx';

export const SEED_FIELD: Field = { kind: 'number', label: 'Seed', min: 0, max: 2 ** 31 - 1, integer: true };

export function modelField(label: string, ids: string[]): Field {
  return { kind: 'choice', label, choices: ids.map((id) => ({ value: id, label: declarationOf(id).label })) };
}

interface Props {
  model: { id: string; label: string };
  attraction: Xy[];
  examinationByRank: number[];
  trueExamination: number[];
}

/** A model's estimates against the parameters that made the clicks. */
export function TruthCharts({ model, attraction, examinationByRank, trueExamination }: Props): ReactNode {
  const stroke = { name: model.label, ...strokeOf(model) };
  return (
    <>
      <Chart
        kind="scatter"
        title="Estimated and true attraction"
        help="Each point is a document. A right estimate lies on the diagonal."
        series={[{ ...stroke, points: attraction }]}
        x={{ title: 'True attraction', min: 0, max: 1 }}
        y={{ title: `${model.label}’s estimate`, min: 0, max: 1 }}
        references={['diagonal']}
      />
      <Chart
        title="Estimated and true examination"
        help="How often each rank is looked at, relative to the first."
        series={[
          { name: 'Truth', ...REFERENCE, points: byRank(trueExamination) },
          { ...stroke, points: byRank(examinationByRank) },
        ]}
        x={{ title: 'Rank' }}
        y={{ title: 'Examination', min: 0 }}
      />
    </>
  );
}
