import type { Point, Series } from '../../charts/series.ts';
import { useStore } from '../../kit/store.ts';
import { strokeOf } from '../model-style.tsx';
import { useFitted } from '../ModelChoice.tsx';
import { lab, type Entry } from '../state/lab.ts';

export function seriesOf<E extends Entry>(entries: readonly E[], pointsOf: (entry: E) => Point[]): Series[] {
  return entries
    .map((entry) => ({ name: entry.model.label, ...strokeOf(entry.model), points: pointsOf(entry) }))
    .filter(({ points }) => points.length);
}

const LEADING = 3;

/** As `seriesOf`, but all except the best models and the advised one start hidden. */
export function useLeadingSeries(): typeof seriesOf {
  const { verdict } = useStore(lab);
  const behind = useFitted()
    .slice(LEADING)
    .filter(({ model }) => model.id !== verdict?.recommended)
    .map(({ model }) => model.label);
  return (entries, pointsOf) =>
    seriesOf(entries, pointsOf).map((series) => ({ ...series, isHidden: behind.includes(series.name) }));
}
