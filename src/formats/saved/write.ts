import { entryOf, pairsOf } from '../../log/dictionary.ts';
import type { FittedTable } from '../../models/fitted.ts';
import { isKeyedByText, type Saved } from './saved.ts';
import { SAVED_FORMAT } from './schema.ts';

/** Nine digits give back a single-precision number exactly. */
function singlesAt(values: Float32Array | undefined, places: number[]): number[] | undefined {
  return values && places.map((place) => Number(values[place].toPrecision(9)));
}

function entriesAt({ values, evidence, ownShare }: FittedTable, places: number[]): object {
  return {
    values: places.map((place) => values[place]),
    evidence: singlesAt(evidence, places),
    ownShare: singlesAt(ownShare, places),
  };
}

/** JSON Lines, so that no string needs to hold the whole file. */
export function* writeSaved({ source, settings, dictionary, models }: Saved): Generator<string> {
  const { pairs } = dictionary.vocabulary;
  const keyed = models.flatMap(({ fitted: { model, tables } }) =>
    tables.flatMap((table, index) =>
      isKeyedByText(model.tables[index]) ? [{ table, hasPager: model.pages?.perQuery }] : [],
    ),
  );
  const queries = keyed.length ? dictionary.vocabulary.queries : 0;
  const header = {
    format: SAVED_FORMAT.format,
    version: SAVED_FORMAT.version,
    source,
    settings,
    queries,
    models: models.map(({ fitted: { model, depth, tables }, training, metrics }) => ({
      model,
      depth,
      training,
      metrics: {
        logLikelihood: metrics.logLikelihood,
        perplexity: metrics.perplexity,
        conditionalPerplexity: metrics.conditionalPerplexity,
        perplexityByRank: metrics.perplexityByRank,
      },
      tables: tables.map((table, index) =>
        isKeyedByText(model.tables[index])
          ? {
              ...table,
              ...entriesAt(table, model.pages?.perQuery === false ? [pairs] : []),
              ranker: table.ranker && { byPlace: table.ranker.byPlace, places: table.ranker.places },
            }
          : table,
      ),
    })),
  };
  yield `${JSON.stringify(header, (_, value: unknown) => (ArrayBuffer.isView(value) ? [...(value as Float64Array)] : value))}\n`;
  for (let number = 0; number < queries; number++) {
    const { query, region, documents } = entryOf(dictionary, number);
    const own = pairsOf(dictionary, number);
    const tables = keyed.map(({ table, hasPager }) => ({
      ...entriesAt(table, hasPager ? [...own, pairs + number] : own),
      queryFactor: singlesAt(table.ranker?.query, [number])?.[0],
      documentFactors: singlesAt(table.ranker?.document, own),
    }));
    yield `${JSON.stringify({ query, region, documents, tables })}\n`;
  }
}
