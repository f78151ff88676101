import { useCallback, type ReactNode } from 'react';
import { hasRelevance } from '../../../evaluate/relevance.ts';
import type { Index } from '../../../models/model.ts';
import { range, sum } from '../../../util/math.ts';
import { Chart } from '../../charts/Chart.tsx';
import { HeatMap } from '../../charts/HeatMap.tsx';
import { byRank, type Series } from '../../charts/series.ts';
import { Card } from '../../kit/Card.tsx';
import { Form } from '../../kit/Form.tsx';
import { useHashValues, type HashFields } from '../../kit/hash-fields.ts';
import { useStore } from '../../kit/store.ts';
import { useAsync } from '../../kit/use-async.ts';
import { strokeOf } from '../model-style.tsx';
import { NoModelYet, useFitted } from '../ModelChoice.tsx';
import { ask, lab, type FittedEntry, type LoadedLog } from '../state/lab.ts';
import { GradeCards } from './GradeCards.tsx';
import { GridMaps } from './GridMaps.tsx';
import { MeasuredBias } from './MeasuredBias.tsx';
import { ParameterTable } from './ParameterTable.tsx';
import { useLeadingSeries } from './series.ts';

const HEAT_MAP_RANKS = 12;
const DASHES = [undefined, '7 3', '2 3', '10 3 2 3'];

/** Each list of one kind among a model's parameters, with those of the two layouts apart. */
function listsOf<List>({ model, result }: FittedEntry, by: Index): { name: string; list: List }[] {
  const lists = model.tables
    .filter((table) => table.by === by)
    .flatMap(({ name, layout }) => {
      const value = result.parameters[name];
      return layout
        ? Object.entries(value).map(([side, list]) => ({ name: `${name}, ${side} layout`, list }))
        : [{ name, list: value }];
    });
  return lists as { name: string; list: List }[];
}

export default function BehaviourView({ log }: { log: LoadedLog }): ReactNode {
  const fitted = useFitted();
  const { split, verdict } = useStore(lab);
  if (!split) return <NoModelYet />;
  const rankLists = fitted.flatMap((entry) =>
    [...listsOf<number[]>(entry, 'rank'), ...listsOf<number[]>(entry, 'first-vertical')]
      .filter(({ name }) => !name.includes('examination'))
      .map(({ name, list }, index): Series => ({
        name: `${entry.model.label} ${name}`,
        color: strokeOf(entry.model).color,
        dash: DASHES[index % 4] ?? strokeOf(entry.model).dash,
        points: byRank(list),
      })),
  );
  return (
    <MeasuredBias split={split} fitted={fitted} recommended={verdict?.recommended} grids={<GridMaps log={log} />}>
      {fitted.flatMap((entry) =>
        listsOf<number[][]>(entry, 'last-click').map(({ name, list }) => {
          const ranks = range(Math.min(list.length, HEAT_MAP_RANKS));
          return (
            <HeatMap
              key={entry.key + name}
              title={`${entry.model.label} ${name}`}
              help={`The chance of looking at a rank, by where the latest click was; relative to rank 1.${list.length > ranks.length ? ` The first ${ranks.length} ranks are shown.` : ''}`}
              x={{ title: 'Rank of the latest click', labels: ranks.map((rank) => (rank ? String(rank) : 'none')) }}
              y={{ title: 'Rank', labels: ranks.map((rank) => String(rank + 1)) }}
              values={list.slice(0, ranks.length)}
            />
          );
        }),
      )}
      <Card
        title="Continuation and other single parameters"
        help="What each model has learned that holds for every query and rank."
      >
        <ParameterTable label="Continuation parameters" results={fitted.map(({ result }) => result)} />
      </Card>
      {rankLists.length > 0 && (
        <Chart
          title="Continuation by rank"
          help="The chance of reading on after a click at each rank. The last rank has nothing below it, so its value is only the prior’s."
          series={rankLists}
          x={{ title: 'Rank' }}
          y={{ title: 'Chance of reading on', min: 0, max: 1 }}
        />
      )}
      <AttractionChart entries={fitted.filter(({ model }) => hasRelevance(model))} />
      <GradeCards fitted={fitted} />
    </MeasuredBias>
  );
}

const DISTRIBUTION: HashFields<{ shown: number }> = {
  prefix: 'attraction-',
  defaults: { shown: 1 },
  fields: { shown: { kind: 'number', min: 1, max: 1e9, integer: true, label: 'Fewest impressions' } },
};

function AttractionChart({ entries }: { entries: FittedEntry[] }): ReactNode {
  const seriesOf = useLeadingSeries();
  const { values, set } = useHashValues(DISTRIBUTION);
  const keys = JSON.stringify(entries.map(({ key }) => key));
  const { value, isPending } = useAsync(
    useCallback(
      () => ask((workbench) => workbench.attractionHistograms(JSON.parse(keys) as string[], values.shown)),
      [keys, values.shown],
    ),
  );
  const series = seriesOf(entries, (entry) => {
    const bins = (!isPending && value?.[entries.indexOf(entry)]) || [];
    const total = sum(bins.map(({ count }) => count));
    return total ? bins.map(({ from, to, count }) => ({ x: (from + to) / 2, y: count / total })) : [];
  });
  return (
    <Chart
      title="Attraction distributions"
      help="How the chance of a click at the top rank is spread over the pairs. Rarely shown pairs stay near what the prior expects, and the last point takes in all beyond it."
      series={series}
      x={{ title: 'Attraction', min: 0 }}
      y={{ title: 'Share of pairs', min: 0, percent: true }}
    >
      <div className="controls">
        <Form fields={DISTRIBUTION.fields} values={values} onChange={set} />
      </div>
    </Chart>
  );
}
