import { useCallback, type ReactNode } from 'react';
import type { Remote } from 'comlink';
import type { ListsApi } from '../../../../workers/lists.ts';
import type { Written } from '../../../benches/click-models/workbench/files.ts';
import type { ListsSummary } from '../../../benches/click-models/workbench/own-lists.ts';
import type { LogFormat } from '../../../formats/write/log.ts';
import { LIST_DEFAULTS, LIST_FIELDS, type ListOptions } from '../../../simulate/list-options.ts';
import { counted, formatNumber, nameOfFiles } from '../../../util/text.ts';
import { Chart } from '../../charts/Chart.tsx';
import { byRank } from '../../charts/series.ts';
import { Card } from '../../kit/Card.tsx';
import { download, fileNameOf } from '../../kit/download.ts';
import { DropAnywhere, FilePicker } from '../../kit/Files.tsx';
import { Form } from '../../kit/Form.tsx';
import { useHashValues, type HashFields } from '../../kit/hash-fields.ts';
import { Notice } from '../../kit/Notice.tsx';
import { Progress } from '../../kit/Progress.tsx';
import { Store, useStore } from '../../kit/store.ts';
import { useAsync } from '../../kit/use-async.ts';
import { runInWorker } from '../../kit/workers.ts';
import { strokeOf } from '../model-style.tsx';
import { Examples, LogDownloads } from '../Simulated.tsx';
import { useFileTask } from '../use-file-task.tsx';
import { Warnings } from '../Warnings.tsx';
import { modelField } from './TruthCharts.tsx';

const LISTS: HashFields<ListOptions> = {
  prefix: 'lists-',
  defaults: LIST_DEFAULTS,
  fields: {
    ...LIST_FIELDS,
    model: modelField('Users follow', ['dctr', 'cm', 'pbm', 'ubm', 'dcm', 'ccm', 'dbn', 'sdbn']),
  },
};

const EXAMPLE = [
  new File(
    [
      `query,position,document,grade
oak desk,1,Pine desk,1
oak desk,2,Oak writing desk,3
oak desk,3,Oak desk chair,0
oak desk,4,Oak corner desk,2
oak desk,5,Desk lamp,0
wool rug,1,Wool runner,2
wool rug,2,Cotton rug,1
wool rug,3,Rug cleaner,0
wool rug,4,Large wool rug,3
wool rug,5,Wool blanket,0
`,
    ],
    'example-lists.csv',
  ),
];

/** Outside the view, so that a visit to another tab keeps the files. */
const chosen = new Store({ files: EXAMPLE });

function inWorker<T>(signal: AbortSignal, task: (api: Remote<ListsApi>) => Promise<T>): Promise<T> {
  const worker = new Worker(new URL('../../../../workers/lists.ts', import.meta.url), { type: 'module' });
  return runInWorker(worker, signal, task);
}

export default function ListsView(): ReactNode {
  const { files } = useStore(chosen);
  const { values, set } = useHashValues(LISTS);
  const { value, error, isPending } = useAsync(
    useCallback((signal) => inWorker(signal, (api) => api.summariseLists(files, values)), [files, values]),
  );
  const [start, status] = useFileTask();
  const open = (own: File[]): void => chosen.set({ files: own });
  const write = (format: LogFormat): Promise<Written> => {
    const name = fileNameOf(`simulated ${values.model} seed ${values.seed}`, '').slice(0, -1);
    return inWorker(new AbortController().signal, (api) => api.writeLists(files, values, format, name));
  };
  const form = (...only: (keyof ListOptions)[]): ReactNode => (
    <Form fields={LISTS.fields} values={values} onChange={set} only={only} />
  );
  return (
    <>
      <DropAnywhere label="Drop a table of lists" onFiles={open} />
      <Card
        title="Simulate clicks on your own lists"
        help="No log is needed. Give a table with a row for each result: query, document, position, and either a grade or the chances attraction and satisfaction."
      >
        <div className="row controls">
          <FilePicker label="Choose a table" primary onFiles={open} />
          <button onClick={() => download(EXAMPLE[0].name, EXAMPLE[0])}>Download the example</button>
          <span className="muted cell-text">
            {files === EXAMPLE ? 'A made-up example is shown.' : `${nameOfFiles(files)} is open until you reload.`}
          </span>
        </div>
        <div className="controls">{form('model', 'sessions', 'depth', 'seed')}</div>
        <details className="controls">
          <summary>Change the users</summary>
          {form('attractionByGrade', 'satisfactionByGrade', 'topGrade', 'positionBias', 'fixed')}
        </details>
        {!error && (
          <div className="row controls">
            <LogDownloads onChoose={(format) => start(write(format))} />
          </div>
        )}
        {status}
      </Card>
      {isPending ? (
        <Progress label="Simulating" />
      ) : error ? (
        <Notice kind="error">{error}</Notice>
      ) : (
        value && <Outcome {...value} />
      )}
    </>
  );
}

function Outcome({ model, lists, simulated, examples, assumptions, warnings }: ListsSummary): ReactNode {
  const { sessions, clicks, clickRateByRank } = simulated;
  return (
    <>
      <p className="verdict">
        In {counted(sessions, 'simulated session')} on {counted(lists, 'list')}, {model.label}’s users click{' '}
        {formatNumber(clicks / sessions, 3)} results each.
      </p>
      <Warnings of={warnings} />
      <Card title="What the users are given" help="These are assumptions. Nothing here was measured on real users.">
        <ul>
          {assumptions.map((assumption) => (
            <li key={assumption}>{assumption}</li>
          ))}
        </ul>
      </Card>
      <div className="grid">
        <Examples parameter="lists-example" examples={examples} />
        <Chart
          title="Simulated click rate"
          help="The share of the lists’ results that are clicked at each rank."
          series={[{ name: model.label, ...strokeOf(model), points: byRank(clickRateByRank) }]}
          x={{ title: 'Rank' }}
          y={{ title: 'Click rate', min: 0, percent: true }}
        />
      </div>
    </>
  );
}
