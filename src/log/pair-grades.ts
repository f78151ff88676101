import { gather, withRoom } from '../util/arrays.ts';
import type { TextTable } from './texts.ts';

const NAMES = ['IRRELEVANT', 'RELEVANT', 'USEFUL', 'VITAL'];
const IRRELEVANT = ['_404', 'STUPID', 'VIRUS', 'SPAM'];

/** 0 to 3 for the name of one of Yandex's grades, else NaN. */
export function gradeNamed(name: string): number {
  if (IRRELEVANT.includes(name)) return 0;
  const grade = NAMES.indexOf(name.startsWith('RELEVANT_') ? 'RELEVANT' : name);
  return grade < 0 ? NaN : grade;
}

/** The grades of a log whose documents have all been replaced by the names of their grades. */
export function gradesNamedBy(documents: TextTable, pairs: Int32Array): Float32Array | null {
  const isNamed = pairs.length > 0 && pairs.every((pair) => gradeNamed(documents.text(pair)) >= 0);
  return isNamed ? Float32Array.from(pairs, (pair) => gradeNamed(documents.text(pair))) : null;
}

export class PairGrades {
  private grades = new Float32Array(0);

  get(pair: number): number {
    return this.grades[pair] ?? NaN;
  }

  /** True if the pair had another grade. */
  set(pair: number, grade: number): boolean {
    this.reserve(pair + 1);
    const before = this.grades[pair];
    this.grades[pair] = grade;
    return before >= 0 && before !== this.grades[pair];
  }

  /** Null if none of these pairs has a grade. */
  select(pairs: Int32Array): Float32Array | null {
    if (!this.grades.length) return null;
    this.reserve(pairs.reduce((last, pair) => Math.max(last, pair), 0) + 1);
    const selected = gather(this.grades, pairs);
    return selected.some((grade) => grade >= 0) ? selected : null;
  }

  private reserve(length: number): void {
    const known = this.grades.length;
    if (length > known) this.grades = withRoom(this.grades, length).fill(NaN, known);
  }
}
