import { BadLine } from '../../../formats/tables/bad-line.ts';
import type { Source } from '../../../formats/bytes/source.ts';
import { forEachLine } from '../../../formats/bytes/text.ts';
import { InputError, quoted } from '../../../util/errors.ts';
import { sum } from '../../../util/math.ts';
import { counted, formatCount } from '../../../util/text.ts';
import type { Candidate, DatasetBuilder } from './builder.ts';
import type { Part } from './dataset.ts';

export function looksLikeSvmlight(line: string): boolean {
  return /^\s*[+-]?[\d.]+\s+(qid:\S+\s+)?\d+:[^\s:]+(\s+\d+:|\s*#|\s*$)/.test(line);
}

/** LightGBM's list of how many lines each query has. */
async function readSizes(source: Source): Promise<number[]> {
  const sizes: number[] = [];
  await forEachLine(source, (text, line) => {
    if (!/^\s*\d+\s*$/.test(text)) {
      throw new InputError(`${source.name} line ${line}: ${quoted(text)} is no number of documents.`);
    }
    sizes.push(Number(text));
  });
  return sizes;
}

/** Reads `grade qid:id index:value ... # comment`. Without `qid:`, the file `sizes` says where each query ends. */
export async function readSvmlight(builder: DatasetBuilder, source: Source, part: Part, sizes?: Source): Promise<void> {
  const lengths = sizes && (await readSizes(sizes));
  const queries = new Map<string, Candidate[]>();
  let [documents, withoutQuery, group, groupEnd] = [0, 0, 0, 0];
  await builder.readLines(source, (words, line, comment) => {
    // A bad line still takes its place in its group, or all later queries would shift.
    documents++;
    while (lengths && documents > groupEnd && group < lengths.length) groupEnd += lengths[group++];
    const hasId = /^qid:./.test(words[1] ?? '');
    if (!hasId && !lengths) {
      withoutQuery++;
      throw new BadLine('there is no qid:');
    }
    const grade = builder.grade(words[0], line);
    const features = builder.features(words, hasId ? 2 : 1);
    const query = hasId ? words[1].slice(4) : String(group);
    if (!queries.has(query)) queries.set(query, builder.addQuery(query, part));
    const name = /^docid\s*=\s*(\S+)/.exec(comment)?.[1] ?? (comment || `line ${line}`);
    // A copy, as a slice of the text would keep the whole file in memory.
    queries.get(query)!.push({ name: structuredClone(name), grade, ...features });
  });
  if (documents && withoutQuery === documents) {
    throw new InputError(`${source.name} has no qid: on its lines. Give ${source.name}.query along with it.`);
  }
  if (lengths && sum(lengths) !== documents) {
    throw new InputError(
      `${sizes.name} counts ${counted(sum(lengths), 'document')}, but ${source.name} has ${formatCount(documents)}.`,
    );
  }
}
