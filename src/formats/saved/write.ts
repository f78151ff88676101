import { entryOf, pairsOf } from '../../log/dictionary.ts';
import type { FittedTable } from '../../models/fitted.ts';
import { isKeyedByText, type Saved } from './saved.ts';
import { SAVED_FORMAT, SAVED_VERSION } from './schema.ts';

function entriesAt({ values, evidence }: FittedTable, places: number[]): object {
  // Nine digits give back a single-precision number exactly.
  return {
    values: places.map((place) => values[place]),
    evidence: evidence && places.map((place) => Number(evidence[place].toPrecision(9))),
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
    format: SAVED_FORMAT,
    version: SAVED_VERSION,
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
          ? { ...table, ...entriesAt(table, model.pages?.perQuery === false ? [pairs] : []) }
          : table,
      ),
    })),
  };
  yield `${JSON.stringify(header, (_, value: unknown) => (ArrayBuffer.isView(value) ? [...(value as Float64Array)] : value))}\n`;
  for (let number = 0; number < queries; number++) {
    const { query, region, documents } = entryOf(dictionary, number);
    const own = pairsOf(dictionary, number);
    const tables = keyed.map(({ table, hasPager }) => entriesAt(table, hasPager ? [...own, pairs + number] : own));
    yield `${JSON.stringify({ query, region, documents, tables })}\n`;
  }
}
