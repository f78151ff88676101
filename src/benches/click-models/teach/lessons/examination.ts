import { parametersOf } from '../../../../evaluate/parameters.ts';
import type { FittedModel } from '../../../../models/fitted.ts';
import { atRanks, type LessonChart } from './lesson.ts';

/** PBM's examination beside the truth, and the largest gap between them. */
export function examinationAgainst(truth: number[], fitted: FittedModel): { error: number; chart: LessonChart } {
  const found = parametersOf(fitted).examination as number[];
  return {
    error: Math.max(...truth.map((value, k) => Math.abs(found[k] - value))),
    chart: examinationChart(truth, { name: 'PBM’s estimate', style: 'pbm', values: found }),
  };
}

export function examinationChart(
  truth: number[],
  ...curves: { name: string; style: string; values: number[] }[]
): LessonChart {
  return {
    title: 'Examination by rank',
    kind: 'line',
    x: 'Rank',
    y: 'Examination, relative to rank 1',
    series: [{ name: 'Truth', style: 'truth', values: truth }, ...curves].map(({ values, ...rest }) => ({
      ...rest,
      points: atRanks(values),
    })),
  };
}
