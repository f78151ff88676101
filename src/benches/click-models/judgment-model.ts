import { LOW_SATISFACTION, pairEstimator, satisfiedShare } from '../../evaluate/relevance.ts';
import { scoreModel } from '../../evaluate/score.ts';
import { fitModel } from '../../fit/fit.ts';
import type { Sessions } from '../../log/click-log.ts';
import { sampleQueries } from '../../log/sample.ts';
import { splitLog } from '../../log/split.ts';
import { pairCounts } from '../../log/statistics.ts';
import type { Model } from '../../models/model.ts';
import { parseModel, splitList } from '../../models/parse.ts';
import { modelsFor } from '../../models/totals.ts';
import { checkJudges } from './judgment-data.ts';
import { DEFAULT_SETTINGS, type Settings } from './settings.ts';
import { verdictOn, type Contestant } from './verdict.ts';

export const AUTOMATIC = 'auto';
/** The first serves where the log cannot tell. */
export const JUDGING_MODELS = ['pbm', 'ubm', 'dbn'];

const SAMPLE_ROWS = 50_000;

export interface Advice {
  model: Model;
  /** Why. */
  verdict: string;
  /** False if the scores cannot tell, so that the model is only the first of the list. */
  isDecided: boolean;
  /** Those that were compared, on a part of the sessions. */
  contestants: Contestant[];
}

/** The model that the verdict advises for some merged sessions, of those whose relevance has a steady scale there. */
export async function adviseOn(sessions: Sessions, { fixed, seed }: Settings, rows = SAMPLE_ROWS): Promise<Advice> {
  const all = JUDGING_MODELS.map((id) => parseModel(id, { fixed: splitList(fixed) }));
  // Fixing a model's parameter asks for that model.
  const asked = all.filter(({ tables }) => tables.some((table) => table.fixed));
  const candidates = modelsFor(asked.length ? asked.map(checkJudges) : all, sessions.vocabulary).fitting;
  if (candidates.length === 1)
    return { model: candidates[0], verdict: `Only ${candidates[0].label} is tried.`, isDecided: true, contestants: [] };

  const sample = sampleQueries(sessions, rows);
  const { train, test, source } = splitLog({ ...sample, firstTestRow: sample.rows }, { ...DEFAULT_SETTINGS, seed });
  const { clicks } = pairCounts(train);
  const contestants: Contestant[] = [];
  for (const model of candidates) {
    const { fitted } = await fitModel(model, train, { seed }, { intervals: false });
    if (satisfiedShare(pairEstimator(fitted, train), clicks) < LOW_SATISFACTION) continue;
    contestants.push({ model, score: scoreModel(fitted, test, undefined, seed) });
  }
  const { recommended, verdict } = verdictOn(contestants, source !== 'none', seed);
  return {
    model: candidates.find(({ id }) => id === recommended) ?? candidates[0],
    verdict,
    isDecided: recommended !== null,
    contestants,
  };
}

/** Only PBM can hold a corrected examination. `advice` may be at hand. */
export async function chooseJudgingModel(sessions: Sessions, settings: Settings, advice?: Advice): Promise<Model> {
  if (sessions.vocabulary.examination && !settings.fixed) return parseModel('pbm');
  return (advice ?? (await adviseOn(sessions, settings))).model;
}
