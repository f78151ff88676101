import type { Point, Series } from '../../charts/series.ts';
import { strokeOf } from '../model-style.tsx';
import type { Entry } from '../state/lab.ts';

export function seriesOf<E extends Entry>(entries: readonly E[], pointsOf: (entry: E) => Point[]): Series[] {
  return entries
    .map((entry) => ({ name: entry.model.label, ...strokeOf(entry.model), points: pointsOf(entry) }))
    .filter(({ points }) => points.length);
}

/** The top of a perplexity axis, if some series would otherwise flatten the rest. */
export function perplexityCeiling(series: readonly Series[]): number | undefined {
  const peaks = series.map(({ points }) => Math.max(...points.map(({ y }) => y))).sort((a, b) => a - b);
  const ceiling = 1 + 1.4 * (peaks[Math.floor((peaks.length - 1) / 2)] - 1);
  return peaks.at(-1)! > ceiling ? ceiling : undefined;
}
