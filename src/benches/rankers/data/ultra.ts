import * as v from 'valibot';
import { BadLine } from '../../../formats/tables/bad-line.ts';
import type { Source } from '../../../formats/bytes/source.ts';
import { wholeText } from '../../../formats/bytes/text.ts';
import { StoredFile } from '../../../formats/tables/stored.ts';
import { InputError, quoted } from '../../../util/errors.ts';
import { counted } from '../../../util/text.ts';
import type { Candidate, DatasetBuilder } from './builder.ts';
import type { Part } from './dataset.ts';

const SETTINGS = v.object({
  max_label: v.optional(v.pipe(v.number(), v.minValue(1), v.maxValue(30))),
  removed_feature_ids: v.optional(v.array(v.number()), []),
});

export async function readUltraSettings(source: Source): Promise<v.InferOutput<typeof SETTINGS>> {
  const file = new StoredFile(`ULTRA’s settings file ${quoted(source.name)}`);
  return file.parse(SETTINGS, file.json(await wholeText(source)));
}

/** Reads S.feature with the S.init_list and S.labels that `beside` finds. The order says all that the scores would. */
export async function readUltra(
  builder: DatasetBuilder,
  source: Source,
  part: Part,
  beside: (name: string) => Source | undefined,
): Promise<void> {
  const [lists, labels] = ['init_list', 'labels'].map((extension) => {
    const name = source.name.replace(/feature(\.gz)?$/, extension);
    const found = beside(name);
    if (!found) throw new InputError(`${source.name} needs ${name} along with it.`);
    return found;
  });
  const documents: Omit<Candidate, 'grade'>[] = [];
  // Its indices start at 0, those of SVMlight and of removed_feature_ids at 1.
  await builder.readLines(source, (words, line) => {
    documents[line - 1] = { name: structuredClone(words[0]), ...builder.features(words, 1, 1) };
  });
  const grades = new Map<string, number[]>();
  await builder.readLines(labels, ([query, ...words], line) => {
    if (grades.has(query)) throw new BadLine(`the query ${quoted(query)} has grades already`);
    grades.set(
      query,
      words.map((word) => builder.grade(word, line)),
    );
  });
  await builder.readLines(lists, ([query, ...words]) => {
    const own = grades.get(query) ?? [];
    if (own.length !== words.length) {
      throw new BadLine(`${counted(words.length, 'document')}, but ${counted(own.length, 'grade')} in ${labels.name}`);
    }
    const candidates = words.map((word, k) => {
      const found = /^\d+$/.test(word) && documents[Number(word)];
      if (!found) throw new BadLine(`${quoted(word)} names no readable line of ${source.name}`);
      return { ...found, grade: own[k] };
    });
    const list = builder.addQuery(query, part);
    for (const candidate of candidates) list.push(candidate);
  });
}
