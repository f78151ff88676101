import { biasFrom } from '../../evaluate/bias/bias.ts';
import { measure } from '../../evaluate/checks/measure.ts';
import { biasWarningsIn, healthOf } from '../../evaluate/health.ts';
import { usersOf } from '../../evaluate/offline/users.ts';
import { Watch, type Export } from '../../formats/write/export.ts';
import { checkFeatures, writeTraining, type Group, type Learner } from '../../formats/write/training.ts';
import { documentText, queryText, type ClickLog, type Sessions } from '../../log/click-log.ts';
import { unsplit } from '../../log/split.ts';
import { refuseTotals } from '../../models/totals.ts';
import type { Fields } from '../../util/fields.ts';
import { range } from '../../util/math.ts';
import type { Settings } from './settings.ts';

export interface TrainingOptions {
  maxWeight: number;
}

export const TRAINING_DEFAULTS: TrainingOptions = { maxWeight: 10 };

export const TRAINING_FIELDS: Fields<TrainingOptions> = {
  maxWeight: {
    kind: 'number',
    min: 1,
    max: 1000,
    label: 'Largest weight',
    help: 'Of a click at a rank that few look at. 1 gives raw clicks. LightGBM gets positions in place of weights.',
  },
};

/** The rows of each session that has both a click and a skip. With an outcome, only the clicks that had it count. */
function* sessionsOf(log: ClickLog, sessions: Sessions): Generator<{ rows: Group['rows']; count: number }> {
  const { start, query, count, pair, rank, features, vocabulary } = sessions;
  const labels = sessions.outcome ?? sessions.click;
  const width = vocabulary.featureNames.length;
  for (let row = 0; row < sessions.rows; row++) {
    const own = labels.subarray(start[row], start[row + 1]);
    if (!own.includes(1) || !own.includes(0)) continue;
    const rows = range(own.length).map((k) => {
      const i = start[row] + k;
      const about = (): [string, string] => [documentText(log, pair[i]), queryText(log, query[row])];
      return { label: own[k], position: rank[i], features: features.subarray(i * width, (i + 1) * width), about };
    });
    yield { rows, count: count[row] };
  }
}

/**
 * Clicks as training data, with position bias taken out in the way that each learner allows. LightGBM learns it from
 * the positions. XGBoost weighs whole groups, so each click makes a group with its session's skips, of the weight
 * 1 / examination. RankLib has no weights, so such groups are repeated.
 */
export function clicksForTraining(
  log: ClickLog,
  settings: Settings,
  learner: Learner,
  { maxWeight }: TrainingOptions,
): Export {
  refuseTotals(log.vocabulary, 'Training from clicks');
  const { featureNames } = log.vocabulary;
  checkFeatures(featureNames, learner);
  const split = unsplit(log, settings, true);
  const measurement = measure(split);
  const bias = biasFrom(measurement);
  const examination = usersOf(measurement).examination.map((inSight, k) => inSight * (bias.reach?.[k] ?? 1));
  function* groups(): Generator<Group> {
    // A fraction of a copy is carried over to the next click.
    let owed = 0;
    for (const { rows, count } of sessionsOf(log, split.train)) {
      if (learner === 'lightgbm') {
        for (let copy = 0; copy < count; copy++) yield { rows };
        continue;
      }
      for (const click of rows.filter(({ label }) => label)) {
        const weight = count * Math.min(maxWeight, 1 / examination[click.position!]);
        const group = { rows: rows.filter((row) => row === click || !row.label), weight };
        if (learner === 'xgboost') yield group;
        else for (owed += weight; owed >= 1; owed--) yield group;
      }
    }
  }
  const watch = new Watch();
  const data = { groups: { [Symbol.iterator]: groups }, featureNames, hasPositions: true, hasWeights: true };
  return {
    name: `clicks.${learner}.${learner === 'xgboost' ? 'csv' : 'txt'}`,
    ...writeTraining(learner, data, watch),
    warnings: () => [...biasWarningsIn(healthOf(split, bias)), ...watch.warnings()],
  };
}
