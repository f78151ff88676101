import type { ReactNode } from 'react';
import { importNotes } from '../../../formats/warnings.ts';
import { LEARNERS, type Learner } from '../../../formats/write/training.ts';
import { changedFlags } from '../../../benches/click-models/html-report/command.ts';
import type { Origin } from '../../../benches/click-models/html-report/report.ts';
import { TRAINING_DEFAULTS, TRAINING_FIELDS, type TrainingOptions } from '../../../benches/click-models/training.ts';
import { Card } from '../../kit/Card.tsx';
import { Form } from '../../kit/Form.tsx';
import { useHashValues, type HashFields } from '../../kit/hash-fields.ts';
import { useStore } from '../../kit/store.ts';
import { ask, lab, nameOf, SETTINGS, type LoadedLog } from '../state/lab.ts';
import { TESTING } from '../use-answer.tsx';
import { useFileTask } from '../use-file-task.tsx';
import { GRID } from './GridMaps.tsx';
import { useSegmentChoice } from './SegmentChoice.tsx';

export function ReportCard({ log: { source, summary } }: { log: LoadedLog }): ReactNode {
  const { entries, ranking, isRunning } = useStore(lab);
  const settings = useHashValues(SETTINGS).values;
  const { gridColumns } = useHashValues(GRID).values;
  const testing = useHashValues(TESTING).values;
  const [by, menu] = useSegmentChoice(summary, 'report-by', 'With a section by', 'Nothing');
  const [start, status] = useFileTask();
  const own = entries.filter(({ isSaved }) => !isSaved);
  const isReady = !isRunning && own.length > 0 && own.every(({ result }) => result);
  const write = (): void => {
    const names = (files: File[] = []): string[] => files.map(({ name }) => name);
    const [run, topics] = names(ranking);
    const origin: Origin = {
      name: nameOf(source),
      isSimulated: 'sample' in source || source.isSimulated,
      warnings: importNotes(summary),
    };
    if ('files' in source) {
      const files = {
        test: names(source.testFiles),
        labels: names(source.labelFiles),
        titles: names(source.titleFiles),
      };
      const flags = {
        ...files,
        ranking: run,
        topics,
        ...changedFlags(testing, TESTING.defaults),
        by,
        'grid-columns': gridColumns,
      };
      origin.recipe = { files: names(source.files), flags, options: source.options };
    }
    const keys = own.map(({ key }) => key);
    start(ask((workbench) => workbench.reportFile(keys, settings, origin, { ranking, testing, by, gridColumns })));
  };
  return (
    <Card
      title="A report to pass on"
      help={`One HTML file that prints well: the findings in plain words, charts, caveats, settings, and the command that repeats it.${ranking ? ' The tested ranking is in it.' : ''} It names queries and documents.`}
    >
      {menu && <div className="fields narrow">{menu}</div>}
      <div className="row">
        <button className="primary" disabled={!isReady} onClick={write}>
          Download the report
        </button>
        {!isReady && <span className="muted small">It waits until all chosen models are fitted.</span>}
      </div>
      {status}
    </Card>
  );
}

const TRAINING: HashFields<TrainingOptions> = { fields: TRAINING_FIELDS, defaults: TRAINING_DEFAULTS };

export function TrainingCard({ log: { summary }, shown }: { log: LoadedLog; shown: string[] }): ReactNode {
  const settings = useHashValues(SETTINGS).values;
  const { values, set } = useHashValues(TRAINING);
  const [start, status] = useFileTask(shown);
  const isAble = summary.featureNames.length > 0 && !summary.isTotals;
  return (
    <Card
      title="Clicks for learning to rank"
      help="Each session’s results with their features, with position bias taken out in the way that the learner allows. The same from ratings is under “Judgments”."
    >
      {!isAble && <p className="muted">This needs sessions with feature columns, such as a text score and a price.</p>}
      {isAble && <Form fields={TRAINING_FIELDS} values={values} onChange={set} />}
      <div className="row">
        {Object.entries(isAble ? LEARNERS : {}).map(([learner, label]) => (
          <button
            key={learner}
            onClick={() => start(ask((workbench) => workbench.trainingFile(settings, learner as Learner, values)))}
          >
            Clicks for {label as string}
          </button>
        ))}
      </div>
      {status}
    </Card>
  );
}
