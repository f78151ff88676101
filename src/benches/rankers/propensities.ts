import { range } from '../../util/math.ts';
import type { Random } from '../../util/random.ts';
import { logExamination } from './log-propensities.ts';
import { Traffic, type World } from './traffic.ts';
import { fixedExamination, type User } from './users.ts';

/** Enough for the true examination to within about 1%. */
const TRUTH_IMPRESSIONS = 20_000;

/**
 * A randomisation experiment. In shuffled lists every rank holds equally good results, so theta_k / theta_1 is
 * the clicks at rank k over those at rank 1, among the lists that reach rank k.
 */
export function randomizedExamination(world: World, impressions: number, random: Random): number[] {
  const traffic = new Traffic(world, 'shuffled', random, false);
  const [atFirst, atOwn] = [new Float64Array(traffic.depth), new Float64Array(traffic.depth)];
  for (let n = 0; n < impressions; n++) {
    const { length, clicks } = traffic.impression();
    for (let k = 0; k < length; k++) {
      atFirst[k] += clicks[0];
      atOwn[k] += clicks[k];
    }
  }
  // A rank without a click counts as having one, which bounds its weight.
  const examination = [...atFirst].flatMap((first, k) => (first ? Math.max(atOwn[k], 1) / first : []));
  return examination.length ? examination : [1];
}

/** How often each rank of the logging ranker's lists is examined by this user. */
export function trueExamination(world: World, user: User, random: Random): number[] {
  const traffic = new Traffic(world, 'offline', random, false);
  traffic.user = user;
  const fixed = fixedExamination(user, traffic.depth);
  if (fixed) return fixed;
  const [examined, shown] = [new Float64Array(traffic.depth), new Float64Array(traffic.depth)];
  for (let n = 0; n < TRUTH_IMPRESSIONS; n++) {
    const { length, examination } = traffic.impression();
    for (let k = 0; k < length; k++) {
      examined[k] += examination[k];
      shown[k]++;
    }
  }
  return range(traffic.depth).flatMap((k) => (shown[k] ? examined[k] / shown[k] : []));
}

/** The examination by rank that IPW inverts; nothing for the oracle, which reads it from the simulated user. */
export function examinationForIpw({ world, depth, random }: Traffic): number[] | undefined {
  const { data, settings, fittedExamination } = world;
  if (settings.propensities === 'fitted') return fittedExamination;
  if (data.logged) return logExamination(data, depth);
  return settings.propensities === 'oracle' ? undefined : randomizedExamination(world, settings.experiment, random);
}
