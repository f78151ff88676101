import { useCallback, useState, type ReactNode } from 'react';
import type { FitterApi } from '../../../../workers/fitter.ts';
import { hasRelevance } from '../../../evaluate/relevance.ts';
import { JUDGMENT_FORMATS, type JudgmentFormatId } from '../../../formats/write/judgments.ts';
import { GRADING_DEFAULTS, GRADING_FIELDS, type GradingOptions } from '../../../benches/click-models/grading.ts';
import {
  COUNTED,
  PRESET_IDS,
  PRESETS,
  type CountedId,
  type PresetId,
} from '../../../benches/click-models/judgment-basis.ts';
import { AUTOMATIC, JUDGING_MODELS } from '../../../benches/click-models/judgment-model.ts';
import type { Settings } from '../../../benches/click-models/settings.ts';
import { planFor } from '../../../benches/click-models/workbench/plan.ts';
import { Card } from '../../kit/Card.tsx';
import { Control } from '../../kit/Form.tsx';
import { useHashValues, type HashFields } from '../../kit/hash-fields.ts';
import { setHash } from '../../kit/hash.ts';
import { useLinkChoice, useLinkPlace } from '../../kit/link-problems.ts';
import { Notice } from '../../kit/Notice.tsx';
import { Progress } from '../../kit/Progress.tsx';
import { useStore } from '../../kit/store.ts';
import { useAsync } from '../../kit/use-async.ts';
import { runInWorker } from '../../kit/workers.ts';
import { createFitter, runJob } from '../state/fitting.ts';
import { ask, lab, SETTINGS, type LoadedLog } from '../state/lab.ts';
import { useFileTask } from '../use-file-task.tsx';
import { OutcomeChoice } from './OutcomeChoice.tsx';
import { Ratings } from './Ratings.tsx';

const GRADING: HashFields<GradingOptions> = { prefix: 'judge-', fields: GRADING_FIELDS, defaults: GRADING_DEFAULTS };
const PRESET = 'preset:';
const DOWNLOADS: Record<string, JudgmentFormatId[]> = {
  'To measure rankings': ['quepid', 'workbench', 'workbench-lists', 'qrels', 'topics'],
  'To learn a ranker': ['lightgbm', 'xgboost', 'ranklib', 'elasticsearch'],
  'To look at': ['table', 'csv'],
};

/** Fits the model on the whole log, in a worker of its own. Resolves to a token that changes with the ratings. */
async function prepare(
  own: Settings,
  chosen: string,
  region: string | undefined,
  signal: AbortSignal,
): Promise<{ label: string }> {
  const preset = chosen.startsWith(PRESET) ? PRESETS[chosen.slice(PRESET.length) as PresetId] : undefined;
  const [wanted, settings] = [preset?.id ?? chosen, { ...own, ...preset?.settings }];
  const plan = planFor(
    { ...settings, models: [settings.models, ...JUDGING_MODELS].join() },
    false,
    JSON.stringify(['judgments', region]),
  );
  const id =
    wanted === AUTOMATIC ? await ask((workbench) => workbench.judgingModel(plan.dataKey, settings, region)) : wanted;
  signal.throwIfAborted();
  const job = plan.jobs.find(({ model }) => model.id === id);
  const needsFit = await ask((workbench) =>
    workbench.prepareJudgments(plan.dataKey, job?.key ?? id, settings, job?.model ?? (id as CountedId), region),
  );
  if (needsFit)
    await runInWorker<FitterApi, unknown>(createFitter(), signal, (fitter) => runJob(fitter, job!, () => {}));
  return { label: job?.model.label ?? COUNTED[id as CountedId].label };
}

export default function JudgmentsView({ log }: { log: LoadedLog }): ReactNode {
  const settings = useHashValues(SETTINGS).values;
  const { values: grading, set } = useHashValues(GRADING);
  const { entries, isRunning } = useStore(lab);
  const models = entries
    .filter(({ model, isSaved }) => hasRelevance(model) && !isSaved)
    .map(({ model }) => ({ value: model.id, label: model.label }));
  const choices = [
    { value: AUTOMATIC, label: 'Automatic' },
    ...models,
    { value: 'coec', label: 'COEC (clicks over expected clicks)' },
    ...PRESET_IDS.map((preset) => ({ value: PRESET + preset, label: `Preset: ${PRESETS[preset].label}` })),
  ];
  const id =
    useLinkChoice(
      'judge-model',
      choices.map(({ value }) => value),
      !isRunning,
    ) ?? AUTOMATIC;
  const outcome = 'files' in log.source && log.source.options.outcome;
  const { regionNames } = log.summary;
  const place = useLinkPlace('judge-region', regionNames.length);
  const region = place === undefined ? undefined : regionNames[place];
  const [isCancelled, setCancelled] = useState(false);

  const ready = useAsync(
    useCallback(
      async (signal: AbortSignal) =>
        isCancelled || log.worker.isStopped ? undefined : prepare(settings, id, region, signal),
      [settings, id, region, isCancelled, log],
    ),
  );
  const token = ready.isPending ? undefined : ready.value;
  const summary = useAsync(
    useCallback(async () => token && ask((workbench) => workbench.judgments(grading)), [token, grading]),
  );
  const error = ready.error ?? summary.error;
  const isBusy = ready.isPending || summary.isPending;
  const shown = isBusy ? undefined : summary.value;
  const [start, status] = useFileTask(shown?.doubts);
  const fields = [
    'minImpressions',
    'minOwnShare',
    'estimate',
    'grading',
    grading.grading === 'thresholds' ? 'thresholds' : 'grades',
  ] as const;
  return (
    <>
      <Card
        title="Judgment list"
        help="A rating for each query and document, freed of position bias. The model is fitted again for this, on all sessions."
      >
        <div className="fields controls">
          <Control
            field={{
              kind: 'choice',
              label: 'From',
              choices,
              help: 'Automatic takes the one of PBM, UBM and DBN that suits the log. COEC is a simple baseline, not a model.',
            }}
            value={id}
            onChange={(value) => setHash({ 'judge-model': String(value) })}
          />
          <OutcomeChoice log={log} />
          {regionNames.length > 1 && (
            <Control
              field={{
                kind: 'choice',
                label: 'Regions',
                help: 'Judgments have no region.',
                choices: [
                  { value: '', label: 'Pool them all' },
                  ...regionNames.slice(0, 500).map((name, at) => ({ value: String(at + 1), label: `Only ${name}` })),
                ],
              }}
              value={place === undefined ? '' : String(place + 1)}
              onChange={(value) => setHash({ 'judge-region': String(value) || null })}
            />
          )}
          {fields.slice(0, grading.grading === 'raw' ? -1 : undefined).map((name) => (
            <Control
              key={name}
              field={GRADING_FIELDS[name]!}
              value={grading[name]}
              onChange={(value) => set({ [name]: value })}
            />
          ))}
        </div>
        <div className="downloads controls">
          {Object.entries(DOWNLOADS).map(([purpose, formats]) => (
            <fieldset key={purpose} disabled={!shown}>
              <legend>{purpose}</legend>
              <div className="row">
                {formats.map((format) => (
                  <button
                    key={format}
                    className={format === 'quepid' ? 'primary' : undefined}
                    onClick={() => start(ask((workbench) => workbench.judgmentsFile(format, grading)))}
                  >
                    {JUDGMENT_FORMATS[format].label}
                  </button>
                ))}
              </div>
            </fieldset>
          ))}
        </div>
        {status}
      </Card>
      {isBusy && <Progress label="Working out the ratings" onCancel={() => setCancelled(true)} />}
      {isCancelled && (
        <div className="row">
          Cancelled. <button onClick={() => setCancelled(false)}>Work out the ratings</button>
        </div>
      )}
      {!isBusy && error && <Notice kind="error">{error}</Notice>}
      {shown && token && (
        <Ratings summary={shown} label={outcome ? `${token.label} and the outcome ${outcome}` : token.label} />
      )}
    </>
  );
}
