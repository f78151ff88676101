import type { ReactNode } from 'react';
import { SETTING_FIELDS } from '../../../benches/click-models/settings.ts';
import { declarationOf } from '../../../models/parse.ts';
import { GOOD_RANKER } from '../../../simulate/samples.ts';
import { MATRIX_SESSIONS, TRUE_MODELS, type StudyOptions } from '../../../benches/click-models/teach/worlds.ts';
import { formatCount, formatNumber } from '../../../util/text.ts';
import { Chart } from '../../charts/Chart.tsx';
import { HeatMap } from '../../charts/HeatMap.tsx';
import { ModelName, strokeOf } from '../model-style.tsx';
import { Card } from '../../kit/Card.tsx';
import { DataTable } from '../../kit/DataTable.tsx';
import { Form } from '../../kit/Form.tsx';
import { useHashValues, type HashFields } from '../../kit/hash-fields.ts';
import { Notice } from '../../kit/Notice.tsx';
import { modelField, SEED_FIELD, TruthCharts } from './TruthCharts.tsx';
import { useTeacher } from './use-teacher.tsx';

const WORLD: HashFields<StudyOptions & { inspect: string }> = {
  prefix: 'world-',
  defaults: {
    model: 'dbn',
    sessions: 10_000,
    queries: 200,
    ...GOOD_RANKER,
    prior: 'ranker',
    positionBias: 0.8,
    continuation: 0.85,
    seed: 1,
    inspect: 'dbn',
  },
  fields: {
    model: modelField('True model', TRUE_MODELS),
    positionBias: {
      kind: 'slider',
      label: 'Position bias',
      min: 0,
      max: 2,
      step: 0.1,
      help: 'How fast PBM’s and UBM’s users stop looking.',
    },
    continuation: {
      kind: 'slider',
      label: 'Patience',
      min: 0.3,
      max: 1,
      step: 0.05,
      help: 'How readily DCM’s, CCM’s and DBN’s users read on.',
    },
    sessions: { kind: 'number', label: 'Sessions', min: 50, max: 500_000, integer: true },
    queries: { kind: 'number', label: 'Queries', min: 1, max: 20_000, integer: true },
    skill: {
      kind: 'slider',
      label: 'Ranker’s skill',
      min: 0,
      max: 1,
      step: 0.05,
      help: '0 orders blindly; 1 knows every attraction.',
    },
    shuffle: {
      kind: 'slider',
      label: 'Shuffling',
      min: 0,
      max: 1,
      step: 0.05,
      help: '0 never changes a list; 1 is a random order.',
    },
    prior: SETTING_FIELDS.prior,
    seed: SEED_FIELD,
    inspect: modelField('Model to inspect', [...TRUE_MODELS, 'dctr']),
  },
};

const LABELS = TRUE_MODELS.map((id) => declarationOf(id).label);

export default function WorldsView(): ReactNode {
  const { values, set } = useHashValues(WORLD);
  const { inspect, ...options } = values;
  const [study, studying] = useTeacher('Fitting every model', 'studyWorld', options);
  // These two choose the size and the true model themselves.
  const [errors, sizing] = useTeacher('Trying five sizes', 'errorBySize', { ...options, sessions: 0 });
  const [matrix, crossing] = useTeacher('Fitting each model to each', 'winnerMatrix', { ...options, model: '' });
  const inspected = study?.contenders.find(({ model }) => model.id === inspect);
  return (
    <>
      <Card
        title="A world with known truth"
        help="Real logs never say who is right. Here you make the users, so every estimate can be checked."
      >
        <div className="controls">
          <Form
            fields={WORLD.fields}
            values={values}
            onChange={(patch) => set(patch.model ? { ...patch, inspect: patch.model } : patch)}
          />
        </div>
      </Card>
      {studying || (
        <p className="verdict" data-testid="verdict">
          {study?.verdict}
        </p>
      )}
      {study?.warning && <Notice kind="warning">{study.warning}</Notice>}
      <div className="grid">
        {study && inspected && <TruthCharts {...inspected} trueExamination={study.truth.examinationByRank} />}
        {study && (
          <Card
            title="Every model on this world"
            help={`The true parameters score ${formatNumber(study.truth.logLikelihood)} on the held-out sessions. Closer to 0 is better in both columns.`}
          >
            <DataTable
              label="Every model on this world"
              rows={study.contenders}
              sort={{ header: 'Log-likelihood', descending: true }}
              columns={[
                {
                  header: 'Model',
                  value: ({ model }) => model.label,
                  render: ({ model }) => <ModelName model={model} />,
                },
                { header: 'Log-likelihood', value: ({ logLikelihood }) => logLikelihood, digits: 4 },
                { header: 'Mean error of attraction', value: ({ error }) => error, digits: 3 },
              ]}
            />
          </Card>
        )}
        <Chart
          title="Error against log size"
          help="More data cures noise, but not a wrong model."
          series={(errors ?? []).map(({ model, points }) => ({ name: model.label, ...strokeOf(model), points }))}
          x={{ title: 'Sessions', log: true }}
          y={{ title: 'Mean error of attraction', min: 0 }}
        >
          {sizing}
        </Chart>
        <HeatMap
          title="Which model wins on whose clicks"
          help={`How far each model’s held-out log-likelihood lies behind the row’s best, in thousandths, on up to ${formatCount(MATRIX_SESSIONS)} sessions. A model that contains the true one can tie with it.`}
          x={{ title: 'Fitted model', labels: LABELS }}
          y={{ title: 'True model', labels: LABELS }}
          values={(matrix ?? []).map((row) => row.map((score) => 1000 * (Math.max(...row) - score)))}
          format={(behind) => (behind ? formatNumber(behind, behind < 10 ? 1 : 0) : 'wins')}
          intensity={(behind) => (behind ? 0.5 / (1 + behind / 2) : 1)}
        >
          {crossing}
        </HeatMap>
      </div>
    </>
  );
}
