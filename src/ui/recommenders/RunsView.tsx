import { useEffect, useState, type ReactNode } from 'react';
import { headlineOf } from '../../benches/recommenders/compare.ts';
import {
  describeSettings,
  identityOf,
  isOfEarlierWorld,
  protocolOf,
  runsCsv,
  storedRuns,
  type Run,
} from '../../benches/recommenders/runs.ts';
import { labelOf } from '../../benches/recommenders/systems.ts';
import { counted } from '../../util/text.ts';
import { strokeAt } from '../charts/series.ts';
import { Card } from '../kit/Card.tsx';
import { DataTable, type Column } from '../kit/DataTable.tsx';
import { download } from '../kit/download.ts';
import { Notice } from '../kit/Notice.tsx';
import { useStore } from '../kit/store.ts';
import { Curves } from './Curves.tsx';
import { deleteRuns, keptRuns, loadRuns } from './kept-runs.ts';

const settingsText = (run: Run): string =>
  (describeSettings(run) || 'defaults') +
  (run.repeat ? `, repeat ${run.repeat + 1}` : '') +
  (isOfEarlierWorld(run) ? ', in a world that was mostly noise: train again' : '');

const FACTS: Column<Run>[] = [
  { header: 'Data', value: ({ data }) => data.name },
  { header: 'Settings', help: 'Those that differ from the defaults.', value: settingsText },
  { header: 'Validation NDCG', digits: 3, value: ({ validation }) => validation },
  { header: 'Test NDCG', digits: 3, value: (run) => run.metrics[headlineOf(run)] },
  { header: 'Kept epoch', digits: 0, value: ({ epoch }) => epoch },
  { header: 'Seconds', digits: 1, value: ({ seconds }) => seconds },
  {
    header: 'Finished',
    value: ({ finished }) => finished,
    render: ({ finished }) => (
      <span className="cell-text">
        {new Date(finished).toLocaleString(undefined, { dateStyle: 'medium', timeStyle: 'short' })}
      </span>
    ),
  },
];

export function RunsView(): ReactNode {
  const { runs, warning } = useStore(keptRuns);
  const [ticked, setTicked] = useState<string[]>([]);
  useEffect(() => void loadRuns(), []);
  const chosen = runs.filter((run) => ticked.includes(identityOf(run)));
  const exported = chosen.length ? chosen : runs;
  const tick: Column<Run> = {
    header: 'Model',
    value: ({ model }) => labelOf(model),
    render: (run) => {
      const id = identityOf(run);
      const toggle = (): void => setTicked(ticked.includes(id) ? ticked.filter((one) => one !== id) : [...ticked, id]);
      return (
        <label className="cell-text">
          <input type="checkbox" checked={ticked.includes(id)} onChange={toggle} /> {labelOf(run.model)}
        </label>
      );
    },
  };
  const remove = (): void => {
    if (confirm(`Delete ${counted(exported.length, 'run')} from this browser?`))
      void deleteRuns(exported.map(identityOf));
  };
  const which = chosen.length ? counted(chosen.length, 'run') : 'all';
  const actions = runs.length > 0 && (
    <>
      <button onClick={() => download('recommender-runs.csv', runsCsv(exported))}>Export {which} as CSV</button>
      <button onClick={() => download('recommender-runs.json', JSON.stringify(storedRuns(exported)))}>
        Export {which} as JSON
      </button>
      <button onClick={remove}>Delete {which}</button>
    </>
  );
  return (
    <>
      {warning && <Notice kind="warning">{warning}</Notice>}
      <Card
        title="Kept runs"
        help="Every training is kept in this browser. Tick runs to compare their curves. Drop an exported JSON file to add its runs."
        actions={actions}
      >
        {runs.length ? (
          <DataTable
            label="Kept runs"
            columns={[tick, ...FACTS]}
            rows={runs}
            sort={{ header: 'Finished', descending: true }}
            pageSize={15}
          />
        ) : (
          <p className="muted">No runs yet. Train some models under Compare.</p>
        )}
      </Card>
      {new Set(chosen.map(protocolOf)).size > 1 && (
        <Notice kind="warning">
          The ticked runs were tested on different data or splits, so their scores are not comparable.
        </Notice>
      )}
      {chosen.length > 0 && (
        <Curves
          runs={chosen.map((run, index) => ({
            run,
            name: `${labelOf(run.model)}, ${settingsText(run)} (${run.data.name})`,
            ...strokeAt(index),
          }))}
        />
      )}
    </>
  );
}
