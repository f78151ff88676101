import type { Counting } from '../../engine/problem.ts';
import type { Component, Model, Table } from '../../models/model.ts';
import { largest, range } from '../../util/math.ts';
import { CEILING, factorsOf, regress, type Design } from './regression.ts';

/** The smooth curve is worth this many clicks in each cell. */
const CURVE_CLICKS = 4;
/** A cell with fewer clicks is too noisy to set the scale alone, unless none has more. */
const SURE_CLICKS = 30;
const ROUNDS = 3;

/** A power of the rank; after a click, times a power of the distance from it. */
export function examinationDesign({ by, layout }: Table, size: number, depth: number): Design {
  const cells =
    by === 'rank'
      ? range(depth).map((k) => [1, Math.log(k + 1)])
      : by === 'last-click'
        ? range(depth).flatMap((k) =>
            range(k + 1).map((click) => {
              const place = Math.log(k + 1);
              return click ? [1, place, 1, place, Math.log(k + 1 - click)] : [1, place, 0, 0, 0];
            }),
          )
        : range(layout ? size / 2 : size).map(() => [1]);
  const rows = layout ? cells.flatMap((row) => [0, 1].map((isVertical) => [...row, isVertical])) : cells;
  return { rows, terms: rows[0].map((_, term) => ({ precision: term < 2 ? 0.1 : 1 })) };
}

/**
 * Clicks over exposure can exceed 1, so exposure is counted only if each learned examination can be scaled down, and
 * its attraction up, with no click changing. That fails where a mixture's parts share their attraction.
 */
export function countingFor(model: Model): Counting {
  const isScalable = ({ roles }: Component): boolean =>
    model.tables.some(({ name, by }) => name === roles.attraction && by === 'pair') &&
    model.components.every(
      (other) => other.roles.attraction !== roles.attraction || other.roles.examination === roles.examination,
    );
  const learners = model.components.filter(({ roles }) =>
    model.tables.some(({ name, fixed }) => name === roles.examination && !fixed),
  );
  return learners.every(isScalable) ? 'exposure' : 'exact';
}

/**
 * Sets each cell to its clicks over its exposure, drawn toward a curve that is fitted to all cells. A fixed prior would
 * drag the deep ranks one way, and the pairs' slope on the rank would follow. The top cell becomes 1.
 */
export function estimateExamination(
  design: Design,
  coefficients: Float64Array,
  counts: Float64Array,
  into: Float64Array,
): void {
  const sums = new Float64Array(counts.length);
  for (let round = 0; round < ROUNDS; round++) {
    factorsOf(design, coefficients).forEach((mean, cell) => {
      const expected = mean * counts[2 * cell];
      const w = CURVE_CLICKS / (CURVE_CLICKS + expected);
      sums[2 * cell] = w * (counts[2 * cell + 1] - expected);
      sums[2 * cell + 1] = w * expected;
    });
    regress(design, coefficients, sums);
  }
  const sure = Math.min(SURE_CLICKS, largest(into.map((_, cell) => counts[2 * cell + 1])));
  let top = 0;
  factorsOf(design, coefficients).forEach((mean, cell) => {
    const clicks = counts[2 * cell + 1];
    into[cell] = (clicks + CURVE_CLICKS) / (counts[2 * cell] + CURVE_CLICKS / mean);
    top = Math.max(top, into[cell] * (clicks < sure ? clicks / sure : 1));
  });
  for (let cell = 0; cell < into.length; cell++) into[cell] = CEILING * Math.min(1, into[cell] / top);
  coefficients[0] -= Math.log(top);
}
