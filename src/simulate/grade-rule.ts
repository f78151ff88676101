import { attractionOfGrade, satisfactionOfGrade } from '../evaluate/ranking.ts';
import { InputError } from '../util/errors.ts';
import { largest } from '../util/math.ts';
import { chancesIn, type UserOptions } from './list-options.ts';

export type PairRole = 'attraction' | 'satisfaction';

/** Attraction is that of the rankers' simulated users, and satisfaction that of expected reciprocal rank. */
const USUAL: Record<PairRole, (grade: number, top: number) => number> = {
  attraction: (grade, top) => attractionOfGrade(grade, top, 0.1, 1),
  satisfaction: satisfactionOfGrade,
};

/** The chance that each of these grades stands for. Throws if one of them has none. */
export function gradeRule(role: PairRole, grades: Float32Array, options: UserOptions): (grade: number) => number {
  const highest = largest(grades);
  const own = chancesIn(options[`${role}ByGrade`]);
  if (own.length) {
    const lacking = grades.find((grade) => own[grade] === undefined);
    if (lacking === undefined) return (grade) => own[grade];
    throw new InputError(
      `The ${role} by grade covers the whole grades 0 to ${own.length - 1}, but the lists have the grade ${Number(lacking.toPrecision(6))}.`,
    );
  }
  const top = options.topGrade ?? Math.max(1, highest);
  if (highest > Math.fround(top))
    throw new InputError(`The top grade is ${top}, but the lists have the grade ${Number(highest.toPrecision(6))}.`);
  return (grade) => USUAL[role](Math.min(grade, top), top);
}
