import { largest } from '../util/math.ts';

/** Σ over users of the products of their different searches' residuals, or 0 if that is negative: what clustering by user adds to a variance. */
export function covarianceWithin(user: Int32Array, residuals: Float64Array): number {
  const byUser = new Float64Array(largest(user) + 1);
  let total = 0;
  for (let row = 0; row < user.length; row++) {
    if (user[row] < 0) continue;
    total += 2 * byUser[user[row]] * residuals[row];
    byUser[user[row]] += residuals[row];
  }
  return Math.max(0, total);
}
