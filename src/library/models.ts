import { predictor } from '../engine/predictor.ts';
import type { Blocks } from '../evaluate/blocks.ts';
import { gainOver, type Gain } from '../evaluate/gain.ts';
import { rankingMetrics, type GradeStatistics, type RankingMetrics } from '../evaluate/grades.ts';
import type { PositionBias } from '../evaluate/bias/bias.ts';
import { warningsIn } from '../evaluate/health.ts';
import type { LabelBaseline } from '../evaluate/labels.ts';
import { readSaved } from '../formats/saved/read.ts';
import { fitsFor, type Saved, type SavedModel } from '../formats/saved/saved.ts';
import { writeSaved } from '../formats/saved/write.ts';
import { joined } from '../formats/write/export.ts';
import type { ClickLog } from '../log/click-log.ts';
import { splitLog } from '../log/split.ts';
import type { FittedModel } from '../models/fitted.ts';
import { usesFeatures } from '../models/model.ts';
import { modelsFor } from '../models/totals.ts';
import { parametersOf } from '../evaluate/parameters.ts';
import { checkChoice, checkNumber } from '../util/errors.ts';
import { runModels, splitFor } from '../benches/click-models/experiment.ts';
import { reportOf, type ModelReport } from '../benches/click-models/report.ts';
import { resultOf, type ModelResult } from '../benches/click-models/result.ts';
import { checkSettings, DEFAULT_SETTINGS, modelsOf, type Settings } from '../benches/click-models/settings.ts';
import type { SplitSummary } from '../benches/click-models/split-summary.ts';
import { verdictOn, type Verdict } from '../benches/click-models/verdict.ts';
import { columnsOf, sourceOf, unwrapLog, type Content, type Log, type Session } from './logs.ts';
import { simulatedLog, type SimulatedLog } from './simulation.ts';

/** The settings of the lab and the command line, in camel case. */
export type FitSettings = Partial<Omit<Settings, 'models'>> & { models?: string | readonly string[] };

type SavedFields =
  | 'model'
  | 'label'
  | 'method'
  | 'logLikelihood'
  | 'perplexity'
  | 'conditionalPerplexity'
  | 'perplexityByRank'
  | 'iterations'
  | 'converged'
  | 'fitSeconds'
  | 'parameters';

/** A fitted model, with its scores on the test data of its experiment. */
export interface ClickModel extends Pick<ModelReport, SavedFields> {
  /** For each document: P(click), P(click | the session's clicks above), and P(examined | all its clicks). */
  predict(session: Session): Record<'click' | 'conditionalClick' | 'examined', number[]>;
  /** The model as a measure of one ranking, whose documents have grades. */
  rankingMetrics(session: Session): RankingMetrics;
  /** Scores every session of a log. */
  score(log: Log): ModelReport;
  simulate(log: Log, options?: { seed?: number; sessions?: number }): SimulatedLog;
  save(): Blob;
}

export interface Experiment {
  models: ClickModel[];
  save(): Blob;
}

/** What only a fresh fit has, since a saved file holds no sessions. */
interface Comparison extends Verdict, Pick<PositionBias, 'reliable' | 'checks'> {
  health: string[];
  /** Those of `health` that are warnings, and which models were left out since the log holds totals. */
  warnings: string[];
  /** How well simple orders agree with the editorial grades; none without grades. */
  labelBaselines: LabelBaseline[];
  /** The statistics of expected browsing utility; none without editorial grades. */
  grades: GradeStatistics[];
  /** Each model's full test scores, in the order of `models`. */
  reports: ModelReport[];
  /** The gain of one model over another, by their ids, with 95% intervals. */
  gain(model: string, over: string): Gain;
}

function blobOf(saved: Saved): Blob {
  return new Blob([...joined(writeSaved(saved))]);
}

function clickModel(saved: Saved, own: SavedModel): ClickModel {
  const { fitted, training, metrics } = own;
  const alone = { ...saved, models: [own] };
  const on = (log: ClickLog): FittedModel => fitsFor(alone, log).fits[0].fitted;
  return {
    model: fitted.model.id,
    label: fitted.model.label,
    method: training.method,
    logLikelihood: metrics.logLikelihood ?? NaN,
    perplexity: metrics.perplexity ?? NaN,
    conditionalPerplexity: metrics.conditionalPerplexity ?? NaN,
    perplexityByRank: metrics.perplexityByRank.map((perplexity) => perplexity ?? NaN),
    iterations: training.iterations,
    converged: training.converged,
    fitSeconds: training.seconds,
    parameters: parametersOf(fitted),
    predict(session) {
      const log = columnsOf([session]);
      const { unconditional, conditional, posterior } = predictor(on(log), log)(0);
      const [click, conditionalClick, examined] = [unconditional, conditional, posterior].map((values) => [
        ...values.subarray(0, log.pair.length),
      ]);
      return { click, conditionalClick, examined };
    },
    rankingMetrics(session) {
      const log = columnsOf([session]);
      return rankingMetrics(on(log), log);
    },
    score(wrapped) {
      const log = unwrapLog(wrapped);
      const split = splitLog(
        { ...log, firstTestRow: log.rows },
        { ...DEFAULT_SETTINGS, testShare: 0 },
        { features: usesFeatures(fitted.model) },
      );
      return reportOf(resultOf({ fitted: on(log), training }, split, DEFAULT_SETTINGS.seed));
    },
    simulate(wrapped, { seed, sessions } = {}) {
      const log = unwrapLog(wrapped);
      if (sessions !== undefined) checkNumber('sessions', sessions, { min: 1, max: 1e15, integer: true });
      return simulatedLog(on(log), log, { seed: checkSettings({ seed }).seed, sessions });
    },
    save: () => blobOf(alone),
  };
}

function experimentOf(saved: Saved): Experiment {
  return { models: saved.models.map((own) => clickModel(saved, own)), save: () => blobOf(saved) };
}

export function settingsOf({ models, ...rest }: FitSettings): Settings {
  return checkSettings({ ...rest, models: models && [models].flat().join(',') });
}

/** Splits a log, then fits and scores the models. */
export async function fit(log: Log, given: FitSettings = {}): Promise<Experiment & Comparison> {
  const settings = settingsOf(given);
  const dictionary = unwrapLog(log);
  const split = splitFor(dictionary, settings);
  const saved: Saved = { source: log.format, settings: { ...settings }, dictionary, models: [] };
  const results: ModelResult[] = [];
  let summary!: SplitSummary;
  for await (const { fit: own, result } of runModels(split, settings, { onSummary: (own) => (summary = own) })) {
    saved.models.push({ ...own, metrics: result.score });
    results.push(result);
  }
  const { health, bias, labelBaselines, grades } = summary;
  const ids = results.map(({ model }) => model.id);
  const blocksOf = (id: string): Blocks => results[ids.indexOf(checkChoice('The model', id, ids))].score.blocks;
  return {
    ...experimentOf(saved),
    ...verdictOn(results, split.source !== 'none', settings.seed),
    reliable: bias.reliable,
    checks: bias.checks,
    health: health.map(({ text }) => text),
    warnings: warningsIn(health).concat(modelsFor(modelsOf(settings), dictionary.vocabulary).skipped ?? []),
    labelBaselines,
    grades,
    reports: results.map(reportOf),
    gain: (model, over) => gainOver(blocksOf(model), blocksOf(over), settings.seed),
  };
}

/** Opens a model or an experiment that the lab, the command line or the library saved. */
export async function openSaved(content: Content): Promise<Experiment> {
  return experimentOf(await readSaved(sourceOf(content)));
}
