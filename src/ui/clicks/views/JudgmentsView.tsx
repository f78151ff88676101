import { useCallback, useState, type ReactNode } from 'react';
import type { FitterApi } from '../../../../workers/fitter.ts';
import { hasRelevance } from '../../../evaluate/relevance.ts';
import { JUDGMENT_FORMATS, type JudgmentFormatId } from '../../../formats/write/judgments.ts';
import { GRADING_DEFAULTS, GRADING_FIELDS, type GradingOptions } from '../../../lab/grading.ts';
import { AUTOMATIC, JUDGING_MODELS } from '../../../lab/judgment-model.ts';
import type { JudgmentSummary } from '../../../lab/judgments.ts';
import type { Settings } from '../../../lab/settings.ts';
import { planFor } from '../../../lab/workbench/plan.ts';
import { counted, formatCount, formatPercent, formatProbability } from '../../../util/text.ts';
import { Chart } from '../../charts/Chart.tsx';
import { strokeAt } from '../../charts/series.ts';
import { Card } from '../../kit/Card.tsx';
import { DataTable } from '../../kit/DataTable.tsx';
import { Control } from '../../kit/Form.tsx';
import { useHashValues, type HashFields } from '../../kit/hash-fields.ts';
import { setHash, useHash } from '../../kit/hash.ts';
import { Messages, Notice } from '../../kit/Notice.tsx';
import { Progress } from '../../kit/Progress.tsx';
import { useStore } from '../../kit/store.ts';
import { useAsync } from '../../kit/use-async.ts';
import { runInWorker } from '../../kit/workers.ts';
import { createFitter, runJob } from '../state/fitting.ts';
import { ask, lab, SETTINGS, type LoadedLog } from '../state/lab.ts';
import { useFileTask } from '../use-file-task.tsx';

const GRADING: HashFields<GradingOptions> = { prefix: 'judge-', fields: GRADING_FIELDS, defaults: GRADING_DEFAULTS };
const COEC = 'coec';
/** Region choices start with a mark, so that none can be mistaken for this one. */
const POOLED = 'pooled';

/** Fits the model on the whole log, in a worker of its own. Resolves to a token that changes with the ratings. */
async function prepare(
  settings: Settings,
  wanted: string,
  region: string | undefined,
  signal: AbortSignal,
): Promise<{ label: string }> {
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
    workbench.prepareJudgments(plan.dataKey, job?.key ?? COEC, settings, job?.model ?? null, region),
  );
  if (needsFit)
    await runInWorker<FitterApi, unknown>(createFitter(), signal, (fitter) => runJob(fitter, job!, () => {}));
  return { label: job?.model.label ?? 'COEC' };
}

export default function JudgmentsView({ log }: { log: LoadedLog }): ReactNode {
  const settings = useHashValues(SETTINGS).values;
  const { values: grading, set } = useHashValues(GRADING);
  const models = useStore(lab)
    .entries.filter(({ model, isSaved }) => hasRelevance(model) && !isSaved)
    .map(({ model }) => ({ value: model.id, label: model.label }));
  const choices = [
    { value: AUTOMATIC, label: 'Automatic' },
    ...models,
    { value: COEC, label: 'COEC (clicks over expected clicks)' },
  ];
  const linked = useHash().get('judge-model');
  const id = choices.find(({ value }) => value === linked)?.value ?? AUTOMATIC;
  const { regionNames } = log.summary;
  const [pickedRegion, setRegion] = useState<string>();
  const region = regionNames.find((name) => name === pickedRegion);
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
          {regionNames.length > 1 && (
            <Control
              field={{
                kind: 'choice',
                label: 'Regions',
                help: 'Judgments have no region.',
                choices: [
                  { value: POOLED, label: 'Pool them all' },
                  ...regionNames.slice(0, 500).map((name) => ({ value: `:${name}`, label: `Only ${name}` })),
                ],
              }}
              value={region === undefined ? POOLED : `:${region}`}
              onChange={(value) => setRegion(value === POOLED ? undefined : String(value).slice(1))}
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
        <fieldset className="controls" disabled={!shown}>
          <legend>Download</legend>
          <div className="row">
            {Object.entries(JUDGMENT_FORMATS).map(([format, { label }], index) => (
              <button
                key={format}
                className={index ? undefined : 'primary'}
                onClick={() => start(ask((workbench) => workbench.judgmentsFile(format as JudgmentFormatId, grading)))}
              >
                {label}
              </button>
            ))}
          </div>
        </fieldset>
        {status}
      </Card>
      {isBusy && <Progress label="Working out the ratings" onCancel={() => setCancelled(true)} />}
      {isCancelled && (
        <div className="row">
          Cancelled. <button onClick={() => setCancelled(false)}>Work out the ratings</button>
        </div>
      )}
      {!isBusy && error && <Notice kind="error">{error}</Notice>}
      {shown && token && <Ratings summary={shown} label={token.label} />}
    </>
  );
}

function Ratings({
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
      <Messages of={doubts} />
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
              { header: 'Document', value: ({ document }) => document },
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
