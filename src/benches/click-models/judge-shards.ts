import { cpuBackend } from '../../engine/cpu/backend.ts';
import { weighEvidence } from '../../fit/evidence.ts';
import type { Fit } from '../../fit/fit.ts';
import type { Outcome } from '../../fit/options.ts';
import { fitWithRankerPrior, hasRankerPrior } from '../../fit/ranker/em.ts';
import { documentEvidence, type HeldPriors } from '../../fit/ranker/held.ts';
import type { Source } from '../../formats/bytes/source.ts';
import { readGlobals, writeGlobals, type Evidence, type Globals } from '../../formats/saved/globals.ts';
import { documentText, queryText, type ClickLog, type Sessions } from '../../log/click-log.ts';
import { pairsOf, pairWithDocument } from '../../log/dictionary.ts';
import type { Model } from '../../models/model.ts';
import { modelsFor } from '../../models/totals.ts';
import { transfer } from '../../models/transfer.ts';
import { InputError, quoted } from '../../util/errors.ts';
import { kebabCase } from '../../util/fields.ts';
import { range } from '../../util/math.ts';
import { pooled, type GradingOptions, type Spread } from './grading.ts';
import { AUTOMATIC, chooseJudgingModel } from './judgment-model.ts';
import { judgmentData } from './judgment-data.ts';
import { Judge } from './judgments.ts';
import { modelsOf, type Settings } from './settings.ts';

// Judgments for a log that does not fit: what all queries share is fitted on a sample, and held in each shard.

export interface Judged {
  judge: Judge;
  label: string;
  /** The file that shards take their globals from. */
  globals(): Iterable<string>;
}

const DOCUMENTS_PER_LINE = 1000;

/** Fits a sample of the queries, as any log is fitted. */
export async function judgeSample(
  log: ClickLog,
  settings: Settings,
  id: string,
  grading: GradingOptions,
): Promise<Judged> {
  const named = id.toLowerCase() === AUTOMATIC ? null : modelsOf({ ...settings, models: id })[0];
  const data = judgmentData(log, settings, named);
  const model = named ?? (await chooseJudgingModel(data.sessions, settings));
  const { fit, learned, evidence } = await fitShareable(model, data.sessions, settings);
  const judge = new Judge(data, fit);
  const globals: Globals = {
    model,
    depth: fit.fitted.depth,
    places: learned.find(Boolean)!.record.places,
    tables: fit.fitted.tables.map(({ values }, table) => {
      const own = learned[table];
      return own ? { coefficients: [...own.record.coefficients], strengths: own.strengths } : { values: [...values] };
    }),
    priorStrength: settings.priorStrength,
    settings: sharedSettings(settings, grading),
  };
  const { queries } = data.log.vocabulary;
  function* lines(): Generator<Evidence> {
    for (let query = 0; query < queries; query++)
      yield { query: queryText(data.log, query), ...evidenceLine(data.log, pairsOf(data.log, query), evidence) };
  }
  return {
    judge,
    label: model.label,
    globals: () => writeGlobals({ globals, shard: null, spread: judge.spread(grading), lines: queries }, lines()),
  };
}

/** Fits the pairs of one shard. The files are the sample's, or else those that the shards wrote in a first round. */
export async function judgeShard(
  whole: ClickLog,
  settings: Settings,
  files: Source[],
  grading: GradingOptions,
): Promise<Judged> {
  const data = judgmentData(whole, settings, null, undefined, { isShard: true });
  const { log, sessions } = data;
  const shard = `${log.vocabulary.queries} ${log.vocabulary.queryHash.reduce((all, hash) => (all + hash) | 0, 0)}`;
  const { globals, held, scale } = await readHeld(files, log, shard);
  for (const [key, value] of Object.entries(sharedSettings(settings, grading))) {
    if (globals.settings[key] !== value)
      throw new InputError(
        `The sample was judged with --${kebabCase(key)} ${globals.settings[key] ?? 'unset'}, and this shard with ${value ?? 'none'}. Give both the same.`,
      );
  }
  const options = { ...settings, priorStrength: globals.priorStrength };
  const { fit, evidence } = await fitShareable(heldModel(globals, sessions), sessions, options, held);
  if (sessions.vocabulary.depth > globals.depth)
    data.warnings.push(`The sample ends at rank ${globals.depth}, so deeper ranks take the values of that one.`);

  const judge = new Judge(data, fit, scale);
  function* saved(): Generator<string> {
    const { pairDocument } = log.vocabulary;
    const sums = evidence.map((byPair) => {
      const byDocument = new Float64Array(byPair.length);
      byPair.forEach((value, at) => (byDocument[2 * pairDocument[at >> 1] + (at & 1)] += value));
      return byDocument;
    });
    const firsts = pairDocument.filter((first, pair) => first === pair);
    const lines = Math.ceil(firsts.length / DOCUMENTS_PER_LINE);
    function* all(): Generator<Evidence> {
      for (let from = 0; from < firsts.length; from += DOCUMENTS_PER_LINE)
        yield evidenceLine(log, [...firsts.subarray(from, from + DOCUMENTS_PER_LINE)], sums);
    }
    yield* writeGlobals({ globals, shard, spread: judge.spread(grading), lines }, all());
  }
  return { judge, label: globals.model.label, globals: saved };
}

/** Those that change which sessions are fitted, or which ratings the grades are cut from. */
function sharedSettings(
  { depth, minLength, minQuerySessions, dropClickless }: Settings,
  { estimate, minImpressions, minOwnShare }: GradingOptions,
): Globals['settings'] {
  return { depth, minLength, minQuerySessions, dropClickless, estimate, minImpressions, minOwnShare };
}

function evidenceLine(log: ClickLog, pairs: number[], evidence: Float64Array[]): Evidence {
  return {
    documents: pairs.map((pair) => documentText(log, pair)),
    tables: evidence.map((table) => pairs.flatMap((pair) => [table[2 * pair], table[2 * pair + 1]])),
  };
}

async function fitShareable(
  model: Model,
  sessions: Sessions,
  settings: Settings,
  held?: HeldPriors,
): Promise<{ fit: Fit; learned: NonNullable<Outcome['learned']>; evidence: Float64Array[] }> {
  if (sessions.outcome)
    throw new InputError('The chance of an outcome cannot be held across shards. Leave out --outcome.');
  const isPlain =
    model.components.length === 1 &&
    !model.pages &&
    model.tables.every(({ by }) => ['pair', 'global', 'rank', 'last-click'].includes(by));
  if (!isPlain || settings.method !== 'em' || !hasRankerPrior(model, settings))
    throw new InputError('Globals are for plain models such as pbm, ubm and dbn, with the default method and prior.');
  modelsFor([model], sessions.vocabulary);
  const began = performance.now();
  const context = { backend: cpuBackend };
  const { fitted, learned = [], ...outcome } = await fitWithRankerPrior(model, sessions, settings, context, held);
  weighEvidence(fitted, sessions, learned);
  const seconds = (performance.now() - began) / 1000;
  return {
    fit: { fitted, training: { ...outcome, method: 'em', backend: 'cpu', seconds, curve: [] } },
    learned,
    evidence: learned.flatMap((own, table) => (own ? [documentEvidence(own, fitted.tables[table], sessions)] : [])),
  };
}

/** The model with every table fixed that is not by pair, and as deep as these sessions. */
function heldModel({ model, tables, depth }: Globals, sessions: Sessions): Model {
  const values = tables.map((table) => ({
    values: Float64Array.from('values' in table ? table.values : []),
    prior: { mean: 0.5, strength: 0 },
  }));
  const none = new Int32Array(0);
  const numbers = { query: none, pair: none, oldPairs: 0, sameDocument: () => -1 };
  const deep = transfer({ model, tables: values, depth }, sessions, numbers).tables;
  return {
    ...model,
    tables: model.tables.map((table, at) => (table.by === 'pair' ? table : { ...table, fixed: [...deep[at].values] })),
  };
}

/** Adds up what queries outside this shard showed of its documents. Its own would count twice. */
async function readHeld(
  files: Source[],
  log: ClickLog,
  shard: string,
): Promise<{ globals: Globals; held: HeldPriors; scale: Float64Array }> {
  const { queries, pairs } = log.vocabulary;
  const own = new Set(range(queries).map((query) => queryText(log, query)));
  const isShared = new Uint8Array(pairs);
  const sums: Float64Array[] = [];
  const writers = new Set<string | null>();
  const spreads: Spread[] = [];
  let globals: Globals | undefined;
  for (const file of files) {
    const header = await readGlobals(file, ({ query, documents, tables }, from) => {
      if (from.shard === shard || (query !== undefined && own.has(query))) return;
      documents.forEach((text, place) => {
        const at = pairWithDocument(log, text);
        if (at < 0) return;
        isShared[at] = 1;
        tables.forEach((numbers, table) => {
          const sum = (sums[table] ??= new Float64Array(2 * pairs));
          sum[2 * at] += numbers[2 * place];
          sum[2 * at + 1] += numbers[2 * place + 1];
        });
      });
    });
    globals ??= header.globals;
    if (JSON.stringify(globals) !== JSON.stringify(header.globals))
      throw new InputError(`${quoted(file.name)} comes from another sample than ${quoted(files[0].name)}.`);
    if (writers.has(header.shard) || writers.has(null) || (header.shard === null && writers.size))
      throw new InputError(
        `${quoted(file.name)} would count some queries twice. Give the sample's globals alone, or those of each shard once.`,
      );
    writers.add(header.shard);
    spreads.push(header.spread);
  }
  const tables = globals!.tables.map((table) =>
    'values' in table ? null : { ...table, documents: sums.shift() ?? new Float64Array(2 * pairs) },
  );
  return { globals: globals!, held: { places: globals!.places, tables, isShared }, scale: pooled(spreads) };
}
