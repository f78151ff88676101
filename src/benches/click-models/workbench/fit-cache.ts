import type { Fit } from '../../../fit/fit.ts';
import { withDatabase } from '../../../store/database.ts';
import { keyOf } from '../../../store/recent.ts';
import type { ModelResult } from '../result.ts';

export interface ScoredFit {
  fit: Fit;
  result: ModelResult;
}

const MAX_CACHED_VALUES = 4_000_000;

/** The fits of one log, read in one way. Failures are ignored, since a fit can be made again. */
export class FitCache {
  constructor(private readonly logId: string) {}

  get(key: string): Promise<ScoredFit | undefined> {
    return withDatabase(
      async (database) => (await database.get('fits', [this.logId, __BUILD__, key])) as ScoredFit | undefined,
    ).catch(() => undefined);
  }

  async put(key: string, scored: ScoredFit): Promise<void> {
    if (scored.fit.training.parameterCount > MAX_CACHED_VALUES) return;
    await withDatabase(async (database) => {
      // The user may have deleted the work while this was fitted.
      const start = keyOf({ bench: 'clicks', id: this.logId });
      const isKept = (await database.getAllKeys('recent')).some((work) => work.startsWith(start));
      if (isKept) await database.put('fits', scored, [this.logId, __BUILD__, key]);
    }).catch(() => undefined);
  }

  async keepOnly(keys: string[]): Promise<void> {
    await withDatabase(async (database) => {
      for (const key of await database.getAllKeys('fits'))
        if (key[0] === this.logId && !keys.includes(key[2])) await database.delete('fits', key);
    }).catch(() => undefined);
  }
}
