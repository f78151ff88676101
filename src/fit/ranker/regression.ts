import { MAX_LOG_ODDS } from '../../models/ranker-prior.ts';
import { clamp } from '../../util/math.ts';
import { dot, solver, zeroMatrix } from '../../util/matrix.ts';

/** What is believed of a coefficient: it lies within about 1 / √precision of 0. */
export interface Term {
  precision: number;
  /** The sign that it is not expected to have, and the precision that is added on that side. */
  unlikely?: { sign: 1 | -1; precision: number };
}

/** The highest chance that is estimated. Single precision can still tell it from 1. */
export const CEILING = 1 - 1e-6;

/** A precision that holds a coefficient at 0. */
export const NEVER = 1e30;

/** A log-linear model of some kinds of entry, each with a row of covariates. */
export interface Design {
  terms: Term[];
  rows: number[][];
}

/** exp(coefficients · row) for each row. */
export function factorsOf({ rows }: Design, coefficients: Float64Array): Float64Array {
  return new Float64Array(rows.length).map((_, row) =>
    Math.exp(clamp(dot(rows[row], coefficients), -MAX_LOG_ODDS, MAX_LOG_ODDS)),
  );
}

/** One Newton step, in place. `sums` holds each row's slope and curvature of the log-likelihood, side by side. */
export function regress({ terms, rows }: Design, coefficients: Float64Array, sums: Float64Array): void {
  const slope = new Float64Array(terms.length);
  const curvature = zeroMatrix(terms.length);
  rows.forEach((row, index) => {
    for (let i = 0; i < row.length; i++) {
      slope[i] += sums[2 * index] * row[i];
      for (let j = 0; j <= i; j++) curvature[i][j] += sums[2 * index + 1] * row[i] * row[j];
    }
  });
  const pull = (term: number, precision: number): void => {
    slope[term] -= precision * coefficients[term];
    curvature[term][term] += precision;
  };
  terms.forEach(({ precision }, term) => pull(term, precision));

  let step = solver(curvature)(slope);
  const held = new Set<number>();
  const strays = ({ unlikely }: Term, term: number): boolean =>
    !held.has(term) && (unlikely?.sign ?? 0) * (coefficients[term] + step[term]) > 0;
  // The last terms first: with them held, an earlier one may not stray any more.
  for (let term; (term = terms.findLastIndex(strays)) >= 0;) {
    held.add(term);
    pull(term, terms[term].unlikely!.precision);
    step = solver(curvature)(slope);
  }
  // Far from the top, a full step in an exponent overshoots.
  const longest = rows.reduce((most, row, index) => Math.max(most, sums[2 * index + 1] && Math.abs(dot(row, step))), 1);
  step.forEach((change, term) => (coefficients[term] += change / longest));
}
