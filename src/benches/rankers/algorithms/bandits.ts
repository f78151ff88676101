import { range } from '../../../util/math.ts';
import type { Impression } from '../impression.ts';
import { ndcgOfTop } from '../metrics.ts';
import type { Traffic } from '../traffic.ts';
import { addScaled, drawDirections } from './directions.ts';
import type { Learner, Training } from './objective.ts';
import { NO_TEAM, teamDraft } from './team-draft.ts';

/** Shows one merged list per query of the batch, and returns each ranker's mean share of the clicks on any team. */
export function clickShares(traffic: Traffic, scores: readonly Float64Array[]): number[] {
  const { batch, depth, random } = traffic;
  const rankings = scores.map(() => new Int32Array(depth));
  const teams = new Int32Array(depth);
  const shares = scores.map(() => 0);
  for (const list of batch) {
    rankings.forEach((ranking, team) => (list.length = traffic.rank(list.query, scores[team], ranking)));
    teamDraft(rankings, list.length, list.documents, teams, random);
    traffic.click(list);
    let clicks = 0;
    for (let k = 0; k < list.length; k++) if (teams[k] !== NO_TEAM) clicks += list.clicks[k];
    for (let k = 0; clicks && k < list.length; k++) {
      if (teams[k] !== NO_TEAM) shares[teams[k]] += list.clicks[k] / clicks / batch.length;
    }
  }
  return shares;
}

/** The mean nDCG of the shown documents when reordered by these scores, with the clicks as grades. */
function clickNdcg(batch: readonly Impression[], scores: Float64Array): number {
  const [own, top] = [new Float64Array(batch[0].clicks.length), new Int32Array(batch[0].clicks.length)];
  let total = 0;
  for (const { length, documents, clicks } of batch) {
    for (let k = 0; k < length; k++) own[k] = scores[documents[k]];
    total += ndcgOfTop(own, clicks, 0, length, top);
  }
  return total / batch.length;
}

/**
 * Dueling bandit gradient descent and its heirs: try `candidates` nearby rankers, and move towards each by its credit.
 * With `avoidsLosers` (NSGD), new directions are orthogonal to those that did not beat the ranker in the last step.
 */
export function bandit(training: Training, candidates: number, avoidsLosers = false): Learner {
  const { settings, traffic, network, parameters } = training;
  const learningRate = settings.learningRate ?? 0.5;
  const exploration = settings.exploration ?? learningRate;
  // A fixed log cannot show a merged list.
  const interleaves = settings.interleaving && traffic.isOnline;
  const scores = range(candidates + 1).map(() => new Float64Array(traffic.data.grades.length));
  let losers: Float32Array[] = [];
  return {
    async step() {
      const directions = drawDirections(network.architecture, candidates, losers, traffic.random);
      const rankers = [parameters, ...directions.map((u) => addScaled(parameters.slice(), exploration, u))];
      if (interleaves) traffic.drawQueries();
      else await traffic.next(scores[0], () => network.score(parameters, traffic.candidates(), scores[0]));
      const documents = interleaves ? traffic.candidates() : traffic.shown();
      for (const [team, ranker] of rankers.entries()) await network.score(ranker, documents, scores[team]);

      const [own, ...merits] = interleaves
        ? clickShares(traffic, scores)
        : scores.map((team) => clickNdcg(traffic.batch, team));
      const winners = merits.filter((merit) => merit > own).length;
      merits.forEach((merit, i) => {
        const credit = interleaves && settings.credit === 'share' ? merit : merit > own ? 1 / winners : 0;
        addScaled(parameters, learningRate * credit, directions[i]);
      });
      if (avoidsLosers) losers = directions.filter((_, i) => merits[i] <= own);
    },
  };
}
