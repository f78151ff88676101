import { BadLine } from '../../../formats/tables/bad-line.ts';
import type { Source } from '../../../formats/bytes/source.ts';
import { forEachLine } from '../../../formats/bytes/text.ts';
import { BAD_LINE, ImportReport } from '../../../log/report.ts';
import { withRoom } from '../../../util/arrays.ts';
import { quoted } from '../../../util/errors.ts';
import { checkSize, partsOf, type Dataset, type Part } from './dataset.ts';

/** 2^grade must stay exact, and a larger number is rather a score or an id. */
const MAX_GRADE = 30;
const NEGATIVE_GRADE = 'negative grades, read as 0';

export interface Candidate {
  name: string;
  grade: number;
  /** Its feature values lie from here to there in the builder. */
  from: number;
  to: number;
}

/** Number() alone would take "" and "0x1f". */
export function decimal(text: string): number {
  return /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(text) ? Number(text) : NaN;
}

/** Collects sparse documents, and makes a column of each feature that occurs. */
export class DatasetBuilder {
  readonly report = new ImportReport();
  readonly queries: { name: string; part: Part; candidates: Candidate[] }[] = [];
  private indices = new Int32Array(1024);
  private values = new Float32Array(1024);
  private length = 0;

  /** Passes on the words and the comment of each line that has words. A BadLine is counted, and reading goes on. */
  async readLines(source: Source, onLine: (words: string[], line: number, comment: string) => void): Promise<void> {
    this.report.file = source.name;
    await forEachLine(source, (text, line) => {
      const hash = text.search(/(?<!\S)#|(?<=:[\d.]+)#/);
      const body = (hash < 0 ? text : text.slice(0, hash)).trim();
      try {
        if (body) onLine(body.split(/\s+/), line, hash < 0 ? '' : text.slice(hash + 1).trim());
      } catch (error) {
        if (!(error instanceof BadLine)) throw error;
        this.report.note(BAD_LINE, line, error.reason);
      }
    });
  }

  grade(text: string, line: number): number {
    const grade = decimal(text);
    if (!(grade <= MAX_GRADE)) throw new BadLine(`the grade ${quoted(text)} is no number up to ${MAX_GRADE}`);
    if (grade < 0) this.report.note(NEGATIVE_GRADE, line);
    return Math.max(0, grade);
  }

  /** Stores the `index:value` pairs from words[first] on. `shift` is added to each index. */
  features(words: readonly string[], first: number, shift = 0): Pick<Candidate, 'from' | 'to'> {
    const from = this.length;
    let to = from;
    this.indices = withRoom(this.indices, from + words.length);
    this.values = withRoom(this.values, from + words.length);
    for (let i = first; i < words.length; i++) {
      const [, index, text] = /^(\d{1,9}):(.+)$/.exec(words[i]) ?? [];
      const value = index ? Math.fround(decimal(text)) : NaN;
      if (!Number.isFinite(value) && !/^(nan|null)$/i.test(text)) {
        throw new BadLine(`${quoted(words[i])} is no index:value pair of numbers`);
      }
      this.indices[to] = Number(index) + shift;
      this.values[to++] = value;
    }
    if (new Set(this.indices.subarray(from, to)).size < to - from) throw new BadLine('a feature is given twice');
    this.length = to;
    return { from, to };
  }

  /** Returns the new query's list of candidates, to be filled in the logged order. */
  addQuery(name: string, part: Part): Candidate[] {
    const candidates: Candidate[] = [];
    this.queries.push({ name, part, candidates });
    return candidates;
  }

  finish(name: string, format: Dataset['format'], removed: readonly number[] = [], maxGrade?: number): Dataset {
    const used = [...new Set(this.indices.subarray(0, this.length))].filter((index) => !removed.includes(index));
    const columns = new Map(used.sort((a, b) => a - b).map((index, column) => [index, column]));
    const queries = this.queries.filter(({ candidates }) => candidates.length);
    const all = queries.flatMap(({ candidates }) => candidates);
    checkSize(all.length, used.length);
    const features = new Float32Array(all.length * used.length);
    all.forEach(({ from, to }, doc) => {
      for (let i = from; i < to; i++) {
        const column = columns.get(this.indices[i]);
        if (column !== undefined) features[doc * used.length + column] = this.values[i];
      }
    });
    const start = new Int32Array(queries.length + 1);
    queries.forEach(({ candidates }, query) => (start[query + 1] = start[query] + candidates.length));
    const grades = Float32Array.from(all, ({ grade }) => Math.min(grade, maxGrade ?? grade));
    return {
      name,
      format,
      featureNames: used.map(String),
      features,
      start,
      queryNames: queries.map((query) => query.name),
      documentNames: all.map((candidate) => candidate.name),
      grades,
      maxGrade: maxGrade ?? grades.reduce((a, b) => Math.max(a, b), 1),
      hasGrades: true,
      parts: partsOf(queries.length, (query) => queries[query].part),
      oddities: this.report.oddities,
    };
  }
}
