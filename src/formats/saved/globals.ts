import * as v from 'valibot';
import { quoted } from '../../util/errors.ts';
import type { Source } from '../bytes/source.ts';
import { forEachLine } from '../bytes/text.ts';
import { parseJson } from '../tables/literals.ts';
import { StoredFile } from '../tables/stored.ts';
import { finite, model, probability, whole } from './schema.ts';

// What the shards of a log share when each is judged apart. JSON Lines: the parameters, then evidence on documents.

const GLOBALS_FORMAT = {
  format: 'clicklab-globals',
  version: 1,
  kind: 'file written by clicklab judgments --save-globals',
};

const positive = v.pipe(finite, v.gtValue(0));

const GLOBALS = v.object({
  model,
  depth: whole(1, 1000),
  places: v.tuple([finite, finite]),
  /** A table's values, or for one by pair the shape of its prior. */
  tables: v.array(
    v.union([
      v.object({ values: v.array(probability) }),
      v.object({
        coefficients: v.pipe(v.array(finite), v.length(4)),
        strengths: v.object({ lonePair: positive, pair: positive, query: positive, document: positive }),
      }),
    ]),
  ),
  priorStrength: v.nullable(positive),
  /** The settings that a shard must have too. */
  settings: v.record(v.string(), v.nullable(v.union([v.string(), v.number(), v.boolean()]))),
});

const HEADER = v.object({
  globals: GLOBALS,
  /** Tells the shard that wrote the file from others; null for the sample. */
  shard: v.nullable(v.string()),
  /** Of the relevance that the writer rated. Grades are cut from these. */
  spread: v.object({ pairs: whole(1), quantiles: v.pipe(v.array(probability), v.nonEmpty()) }),
  lines: whole(0),
});

const EVIDENCE = v.object({
  /** The sample gives each query a line, so that a shard can pass over its own. */
  query: v.optional(v.string()),
  documents: v.array(v.string()),
  /** For each table by pair, two numbers a document. */
  tables: v.array(v.array(finite)),
});

export type Globals = v.InferOutput<typeof GLOBALS>;
export type GlobalsHeader = v.InferOutput<typeof HEADER>;
export type Evidence = v.InferOutput<typeof EVIDENCE>;

export function* writeGlobals(header: GlobalsHeader, evidence: Iterable<Evidence>): Generator<string> {
  const { format, version } = GLOBALS_FORMAT;
  yield `${JSON.stringify({ format, version, ...header })}\n`;
  for (const { tables, ...line } of evidence) {
    const short = tables.map((numbers) => numbers.map((number) => Number(number.toPrecision(6))));
    yield `${JSON.stringify({ ...line, tables: short })}\n`;
  }
}

export async function readGlobals(
  source: Source,
  onEvidence: (evidence: Evidence, header: GlobalsHeader) => void,
): Promise<GlobalsHeader> {
  const file = new StoredFile(quoted(source.name));
  let header: GlobalsHeader | undefined;
  let [lines, byPair] = [0, 0];
  await forEachLine(source, (text, line) => {
    const json = parseJson(text);
    if (header) {
      const evidence = file.parse(EVIDENCE, json, line);
      const { tables, documents } = evidence;
      if (tables.length !== byPair || tables.some(({ length }) => length !== 2 * documents.length))
        throw file.damaged(`line ${line} lacks two numbers for each document`);
      lines++;
      return onEvidence(evidence, header);
    }
    file.checkHead(json, GLOBALS_FORMAT);
    header = file.parse(HEADER, json, line);
    const { model, tables } = header.globals;
    byPair = tables.filter((table) => 'coefficients' in table).length;
    if (model.tables.some(({ by }, at) => !tables[at] || (by === 'pair') !== 'coefficients' in tables[at]))
      throw file.damaged('its tables are not those of its model');
  });
  if (!header) throw file.foreign(GLOBALS_FORMAT);
  if (lines !== header.lines) throw file.damaged(`it holds ${lines} of its ${header.lines} lines of documents`);
  return header;
}
