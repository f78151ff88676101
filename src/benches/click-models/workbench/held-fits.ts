import type { PairEstimate } from '../../../evaluate/relevance.ts';
import { addIntervals, type Fit } from '../../../fit/fit.ts';
import type { ClickLog } from '../../../log/click-log.ts';
import { packAway } from '../../../log/packed.ts';
import { splitLog, type Split } from '../../../log/split.ts';
import type { ModelResult } from '../result.ts';
import { LARGE_LOG } from '../schedule.ts';
import { summariseSplit, type SplitSummary } from '../split-summary.ts';
import type { QuerySearch } from './documents.ts';
import { FitCache, type ScoredFit } from './fit-cache.ts';
import type { Plan } from './plan.ts';

/** A log, its current split, and the models that were fitted on that. */
export class HeldFits {
  log!: ClickLog;
  protected data?: { key: string; split: Split; summary?: SplitSummary; search?: QuerySearch };
  protected readonly fits = new Map<string, ScoredFit & { estimate?: (pair: number) => PairEstimate }>();
  private cache?: FitCache;

  /** Splits the log, and drops the fits that the plan has no use for. */
  prepare({ dataKey, settings, features, jobs }: Plan): void {
    const keys = jobs.map(({ key }) => key);
    for (const key of this.fits.keys()) if (!keys.includes(key)) this.fits.delete(key);
    if (this.data?.key !== dataKey) {
      this.data = undefined;
      this.data = { key: dataKey, split: splitLog(this.log, settings, { features, shared: true }) };
      if (this.log.start[this.log.rows] > LARGE_LOG) packAway(this.log);
    }
  }

  /** Those of the plan's results that are held here, or stored under the log's id. */
  async resultsFor({ jobs }: Plan, logId?: string): Promise<(ModelResult | undefined)[]> {
    const keys = jobs.map(({ key }) => key);
    this.cache = logId ? new FitCache(logId) : undefined;
    await this.cache?.keepOnly(keys);
    for (const key of keys) {
      const cached = this.fits.get(key) ?? (await this.cache?.get(key));
      if (cached) this.fits.set(key, cached);
    }
    return keys.map((key) => this.fits.get(key)?.result);
  }

  splitSummary(): SplitSummary {
    const data = this.data!;
    data.summary ??= summariseSplit(data.split);
    // It would keep the results of a log that has been packed.
    delete data.split.screening;
    return data.summary;
  }

  protected keepScored(key: string, scored: ScoredFit): void {
    // Its intervals could not be worked out on sessions that have since been replaced.
    if (!this.data || !key.startsWith(this.data.key)) return;
    this.fits.set(key, scored);
    void this.cache?.put(key, scored);
  }

  /** For code that runs in this worker. */
  fitOf(key: string): ScoredFit & { estimate?: (pair: number) => PairEstimate } {
    const scored = this.fits.get(key);
    if (!scored) throw new Error('This model is being fitted again.');
    return scored;
  }

  protected withIntervals(key: string): Fit {
    return addIntervals(this.fitOf(key).fit, this.data!.split.train);
  }
}
