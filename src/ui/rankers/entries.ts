import { useCallback } from 'react';
import type { Summary } from '../../benches/rankers/comparison.ts';
import { ALGORITHMS, labelOf, RANDOM_ORDER } from '../../benches/rankers/contenders.ts';
import type { Dataset } from '../../benches/rankers/data/dataset.ts';
import type { Metrics } from '../../benches/rankers/metrics.ts';
import type { Ranker } from '../../benches/rankers/saved-ranker.ts';
import type { RankersService } from '../../benches/rankers/service.ts';
import type { TestSet } from '../../benches/rankers/standings.ts';
import { messageOf } from '../../util/errors.ts';
import type { Stroke } from '../charts/series.ts';
import { useStore } from '../kit/store.ts';
import { useAsync } from '../kit/use-async.ts';
import { runInWorker } from '../kit/workers.ts';
import { RANDOM_STROKE, strokeOf } from './choices.ts';
import { dataStore } from './data-store.ts';
import { rankersWorker } from './worker.ts';

/** A row of the comparison: a contender, or a saved ranker. Its scores and ranker are those of the first seed. */
export interface Entry {
  id: string;
  name: string;
  help?: string;
  stroke?: Stroke;
  seeds?: number;
  metrics: Metrics;
  spread?: Metrics;
  scores: Float64Array;
  ranker?: Ranker;
  warning?: string;
}

const LIMITS = {
  logging: 'The old ranker, whose lists the offline algorithms learn from.',
  ceiling: 'The ceiling: the same kind of ranker, trained on the true grades of all documents.',
};

/** A row of the table alone, which needs no order of its own. */
export type Row = Omit<Entry, 'scores'>;

export function randomRow({ random }: TestSet): Row {
  const help = 'The floor: the exact mean over all orders of each query’s documents.';
  return { id: 'random', name: RANDOM_ORDER, help, stroke: RANDOM_STROKE, metrics: random.metrics };
}

export function entryOf({ contender, runs, metrics, spread }: Summary): Entry {
  const isLimit = contender === 'logging' || contender === 'ceiling';
  return {
    ...{ id: contender, name: labelOf(contender), stroke: strokeOf(contender), seeds: runs.length, metrics },
    help: isLimit ? LIMITS[contender] : ALGORITHMS.find(({ id }) => id === contender)?.help,
    spread: runs.length > 1 ? spread : undefined,
    scores: runs[0].scores,
    ranker: runs[0].ranker,
  };
}

/** The saved rankers that were opened, scored on this data, or the reason why one cannot be. */
export function useSavedEntries(data: Dataset): (Entry | { name: string; error: string })[] {
  const { saved } = useStore(dataStore);
  const score = useCallback(
    async (signal: AbortSignal) => {
      const entries = saved.map(({ name, ranker }) =>
        runInWorker<RankersService, Entry>(rankersWorker(), signal, async (api) => ({
          ...{ id: `saved:${name}`, name, help: 'A saved ranker, scored on these test queries.', seeds: 1, ranker },
          ...(await api.apply(ranker, data)),
        })).catch((error: unknown) => ({ name, error: messageOf(error) })),
      );
      return Promise.all(entries);
    },
    [saved, data],
  );
  const { value, isPending } = useAsync(score);
  return isPending ? [] : (value ?? []);
}
