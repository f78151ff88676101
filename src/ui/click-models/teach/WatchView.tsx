import type { ReactNode } from 'react';
import { SETTING_FIELDS } from '../../../benches/click-models/settings.ts';
import { declarationOf } from '../../../models/parse.ts';
import { WATCHED_SESSIONS, type Frame, type WatchOptions } from '../../../benches/click-models/teach/watch.ts';
import { formatCount, formatNumber } from '../../../util/text.ts';
import { Chart } from '../../charts/Chart.tsx';
import { REFERENCE } from '../../charts/series.ts';
import { strokeOf } from '../model-style.tsx';
import { Card } from '../../kit/Card.tsx';
import { Facts } from '../../kit/Facts.tsx';
import { Control, Form } from '../../kit/Form.tsx';
import { useHashValues, type HashFields } from '../../kit/hash-fields.ts';
import { modelField, SEED_FIELD, TruthCharts } from './TruthCharts.tsx';
import { usePlayer } from './use-player.tsx';
import { useTeacher } from './use-teacher.tsx';

const WATCH: HashFields<WatchOptions> = {
  prefix: 'watch-',
  defaults: { model: 'pbm', method: 'classic', seed: 1 },
  fields: {
    model: modelField('Model', ['pbm', 'ubm', 'dbn', 'ccm']),
    method: { ...SETTING_FIELDS.method, help: 'Classic is plain EM, the easiest to follow.' },
    seed: SEED_FIELD,
  },
};

export default function WatchView(): ReactNode {
  const { values, set } = useHashValues(WATCH);
  const [recording, status] = useTeacher('Fitting', 'watchFit', values);
  return (
    <>
      <Card
        title="Watch a fit"
        help={`${formatCount(WATCHED_SESSIONS)} sessions are simulated from known parameters. The model sees only the clicks, starts from a blank guess, and works its way toward the truth.`}
      >
        <div className="controls">
          <Form fields={WATCH.fields} values={values} onChange={set} />
        </div>
      </Card>
      {status || (recording && <Playback id={values.model} {...recording} />)}
    </>
  );
}

function Playback({ id, frames, truth }: { id: string; frames: Frame[]; truth: Frame }): ReactNode {
  const last = frames.length - 1;
  const { position, seek, buttons } = usePlayer(last, 450);
  const frame = frames[position];
  const model = declarationOf(id);
  const singles = Object.entries(frame.singles).map(([name, value]) => [
    `${name} (truth ${formatNumber(truth.singles[name], 2)})`,
    formatNumber(value, 3),
  ]);
  const curve = frames.map(({ logLikelihood }, x) => ({ x, y: logLikelihood }));
  return (
    <>
      <div className="row player">
        {buttons}
        <Control
          field={{ kind: 'slider', label: 'Step of the fit', min: 0, max: last, step: 1 }}
          value={position}
          onChange={(to) => seek(Number(to))}
        />
        <Facts
          facts={{
            'Log-likelihood': formatNumber(frame.logLikelihood),
            'Mean error of attraction': formatNumber(frame.error, 3),
            ...Object.fromEntries(singles),
          }}
        />
      </div>
      <div className="grid thirds">
        <TruthCharts model={model} {...frame} trueExamination={truth.examinationByRank} />
        <Chart
          title="Log-likelihood so far"
          help="It climbs to that of the true parameters, or a hair above."
          series={[
            { name: 'Truth', ...REFERENCE, points: [0, last].map((x) => ({ x, y: truth.logLikelihood })) },
            { name: model.label, ...strokeOf(model), points: curve.slice(0, position + 1) },
          ]}
          x={{ title: 'Step' }}
          y={{ title: 'Log-likelihood' }}
        />
      </div>
    </>
  );
}
