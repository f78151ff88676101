import { gainOver, type Gain } from '../../../evaluate/gain.ts';
import { fittingWarningsIn } from '../../../evaluate/health.ts';
import { histogram, roundTop, type Bin } from '../../../evaluate/histogram.ts';
import { pairEstimator } from '../../../evaluate/relevance.ts';
import type { Fit } from '../../../fit/fit.ts';
import { MappingNeeded, type ReadOptions, type TablePreview } from '../../../formats/options.ts';
import type { ImportedLog } from '../../../formats/read-log.ts';
import { fitsFor } from '../../../formats/saved/saved.ts';
import { writeSaved } from '../../../formats/saved/write.ts';
import type { Threads } from '../../../formats/tables/threads.ts';
import type { JudgmentFormatId } from '../../../formats/write/judgments.ts';
import type { LogFormat } from '../../../formats/write/log.ts';
import { writePairTables } from '../../../formats/write/parameters.ts';
import type { Learner } from '../../../formats/write/training.ts';
import { overviewOf, type Overview } from '../../../log/overview.ts';
import { pairPlaces } from '../../../log/places.ts';
import { pairCounts, statisticsOf, type LogStatistics } from '../../../log/statistics.ts';
import type { Model } from '../../../models/model.ts';
import type { SimulationOptions } from '../../../simulate/simulate.ts';
import { indices } from '../../../util/arrays.ts';
import { gridsOf, type Grid } from '../bias-report.ts';
import type { CandidateOptions } from '../decisions/candidate-options.ts';
import type { Evaluation } from '../decisions/evaluation.ts';
import type { Fixes } from '../decisions/fixes.ts';
import type { Segments } from '../decisions/segments.ts';
import { habitsFinding } from '../findings.ts';
import type { GradingOptions } from '../grading.ts';
import type { Origin } from '../html-report/report.ts';
import type { CountedId } from '../judgment-basis.ts';
import type { JudgmentSummary } from '../judgments.ts';
import { resultOf, type ModelResult } from '../result.ts';
import type { Settings } from '../settings.ts';
import { writeSimulation } from '../simulated-file.ts';
import { clicksForTraining, type TrainingOptions } from '../training.ts';
import { verdictOn, type Verdict } from '../verdict.ts';
import { Deciding, type ReportWishes } from './deciding.ts';
import { documentRows, querySearch, type QuerySearch } from './documents.ts';
import { fileOf, openSavedFile, summariseSaved, type SavedSummary, type Written } from './files.ts';
import type { Supply } from './fitter.ts';
import { HeldFits } from './held-fits.ts';
import { Judging } from './judging.ts';
import { summariseSimulation, type SimulationSummary } from './simulation.ts';
import { loadSource, mappingIn, rankingIn, tryReading, type LogSource, type Trial } from './source.ts';
import { whatIf, type WhatIf } from './what-if.ts';

export interface LogSummary extends Omit<ImportedLog, 'log'> {
  statistics: LogStatistics;
  /** The results that are held, where a row with a count has them once. */
  size: number;
  featureNames: string[];
  hasGrades: boolean;
  /** How many documents have a title. */
  titles?: number;
  isTotals: boolean;
  hasClicksAbove?: boolean;
  /** Signs that the files were misread. */
  alarms: string[];
  overview: Overview;
  /** The regions that the log tells apart. */
  regionNames: string[];
}

/** Lives in a worker and holds one log with its fitted models. The page asks it for what it shows. */
export class Workbench extends HeldFits {
  private readonly judging = new Judging(() => this.log);
  private readonly deciding = new Deciding(() => this.log);

  constructor(
    private readonly withThreads: (task: (threads?: Threads) => Promise<ImportedLog>) => Promise<ImportedLog> = (
      task,
    ) => task(),
  ) {
    super();
  }

  async load(
    source: LogSource,
    onProgress?: (share: number) => void,
  ): Promise<LogSummary | { needsMapping: TablePreview }> {
    try {
      const { log, ...imported } = await this.withThreads((threads) => loadSource(source, onProgress, threads));
      this.log = log;
      const { featureNames, pairGrade, isTotals = false, alarms = [] } = log.vocabulary;
      return {
        ...imported,
        statistics: statisticsOf(log),
        size: log.pair.length,
        featureNames,
        hasGrades: pairGrade !== null,
        titles: log.titles?.size,
        isTotals,
        hasClicksAbove: log.vocabulary.hasClicksAbove,
        alarms,
        overview: overviewOf(log),
        regionNames: log.regions,
      };
    } catch (error) {
      if (error instanceof MappingNeeded) return { needsMapping: error.table };
      throw error;
    }
  }

  /** Null for a file that is no saved model. It needs no log. */
  async describeSaved(file: File): Promise<SavedSummary | null> {
    return summariseSaved(file);
  }

  mappingIn(file: File): Promise<ReadOptions | null> {
    return mappingIn(file);
  }

  rankingIn(file: File): ReturnType<typeof rankingIn> {
    return rankingIn(file);
  }

  tryReading(files: File[], options: ReadOptions): Promise<Trial> {
    return tryReading(files, options);
  }

  sessionsFor(dataKey: string): Supply {
    const train = this.judging.sessionsFor(dataKey);
    if (train) return { train };
    if (dataKey !== this.data?.key) throw new Error('The settings have changed.');
    const split = { ...this.data.split, screening: undefined };
    return { ...split, places: pairPlaces(split.train) };
  }

  keep(key: string, fit: Fit, result?: ModelResult): void {
    if (result) this.keepScored(key, { fit, result });
    else this.judging.keep(key, fit);
  }

  /** Scores the models of a saved file on the test sessions, and keeps them beside the fitted ones. */
  async adopt(
    file: File,
    seed: number,
  ): Promise<{ knownShare: number; adopted: { key: string; result: ModelResult }[] }> {
    const { fits, knownShare } = fitsFor(await openSavedFile(file), this.log);
    const adopted = fits.map(({ fitted, training }, index) => {
      const fit = {
        training,
        fitted: { ...fitted, model: { ...fitted.model, label: `${fitted.model.label} (saved)` } },
      };
      const [key, result] = [`saved ${index} ${file.name} ${this.data!.key}`, resultOf(fit, this.data!.split, seed)];
      this.fits.set(key, { fit, result });
      return { key, result };
    });
    return { knownShare, adopted };
  }

  verdict(keys: string[], seed: number): Verdict & { habits: string } {
    const results = keys.map((key) => this.fitOf(key).result);
    const verdict = verdictOn(results, this.data!.split.source !== 'none', seed);
    return { ...verdict, habits: habitsFinding(results, verdict.recommended, seed) };
  }

  gain(key: string, referenceKey: string, seed: number): Gain {
    return gainOver(this.fitOf(key).result.score.blocks, this.fitOf(referenceKey).result.score.blocks, seed);
  }

  queries(...request: Parameters<QuerySearch>): ReturnType<QuerySearch> {
    return (this.data!.search ??= querySearch(this.log, this.data!.split.train))(...request);
  }

  documents(query: number, keys: string[]): ReturnType<typeof documentRows> {
    const { train } = this.data!.split;
    return documentRows(
      this.log,
      train,
      query,
      keys.map((key) => (this.fitOf(key).estimate ??= pairEstimator(this.withIntervals(key).fitted, train))),
    );
  }

  /** Over the pairs that training showed; on a large log, over an even spread of them. */
  attractionHistograms(keys: string[], minImpressions: number): Bin[][] {
    const { impressions } = pairCounts(this.data!.split.train);
    const pairs = indices(impressions.length).filter((pair) => impressions[pair] >= minImpressions);
    const spread = pairs.filter((_, place) => place % Math.ceil(pairs.length / 50_000) === 0);
    const values = keys
      .map((key) => pairEstimator(this.fitOf(key).fit.fitted, this.data!.split.train))
      .map((estimate) => Float64Array.from(spread, (pair) => estimate(pair).attraction.mean).sort());
    const top = Math.max(...values.map(roundTop));
    return values.map((attractions) => histogram(attractions, top, 25));
  }

  whatIf(query: number, keys: string[], order?: number[]): WhatIf {
    const models = keys.map((key) => this.fitOf(key).fit.fitted);
    return whatIf(this.log, this.data!.split.train, query, models, order);
  }

  simulate(key: string, options: SimulationOptions): SimulationSummary {
    return summariseSimulation(this.fitOf(key).fit.fitted, this.log, options);
  }

  simulatedFile(key: string, options: SimulationOptions, format: LogFormat, name: string): Written {
    const { file, warnings } = fileOf(writeSimulation(this.fitOf(key).fit.fitted, this.log, options, format, name));
    return { file, warnings: [...fittingWarningsIn(this.splitSummary().health), ...warnings] };
  }

  judgingModel(dataKey: string, settings: Settings, region?: string): Promise<string> {
    return this.judging.chooseModel(dataKey, settings, region);
  }

  prepareJudgments(
    dataKey: string,
    key: string,
    settings: Settings,
    model: Model | CountedId,
    region?: string,
  ): boolean {
    return this.judging.prepare(dataKey, key, settings, model, region);
  }

  judgments(options: GradingOptions): JudgmentSummary {
    return this.judging.judge.summary(options);
  }

  judgmentsFile(format: JudgmentFormatId, options: GradingOptions): Written {
    return fileOf(this.judging.judge.write(format, options));
  }

  fixes(settings: Settings): Promise<Fixes> {
    return this.deciding.fixes(settings);
  }

  evaluation(ranking: File[], testing: CandidateOptions, settings: Settings): Promise<Evaluation> {
    return this.deciding.evaluation(ranking, testing, settings);
  }

  segments(by: string, settings: Settings): Promise<Segments> {
    return this.deciding.segments(by, settings);
  }

  grids(settings: Settings, columns: number | null): Grid[] {
    return gridsOf(this.log, settings, columns);
  }

  reportFile(keys: string[], settings: Settings, origin: Origin, wishes: ReportWishes): Promise<Written> {
    const results = keys.map((key) => this.fitOf(key).result);
    return this.deciding.report({ origin, settings, results, split: this.splitSummary() }, wishes);
  }

  trainingFile(settings: Settings, learner: Learner, options: TrainingOptions): Written {
    return fileOf(clicksForTraining(this.log, settings, learner, options));
  }

  pairTablesFile(key: string, format: 'csv' | 'json', name: string): Written {
    return fileOf({ name, chunks: writePairTables(this.withIntervals(key).fitted, this.log, format) });
  }

  savedFile(keys: string[], source: string, settings: Settings, name: string): Written {
    const models = keys.map((key) => ({ ...this.withIntervals(key), metrics: this.fitOf(key).result.score }));
    return fileOf({ name, chunks: writeSaved({ source, settings: { ...settings }, dictionary: this.log, models }) });
  }
}
