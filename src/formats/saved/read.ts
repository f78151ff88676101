import { LogBuilder } from '../../log/builder.ts';
import { addEntry } from '../../log/dictionary.ts';
import type { FittedTable } from '../../models/fitted.ts';
import type { Layer } from '../../models/network.ts';
import { quoted } from '../../util/errors.ts';
import type { Source } from '../bytes/source.ts';
import { forEachLine } from '../bytes/text.ts';
import { StoredFile } from '../tables/stored.ts';
import { faultOf } from './check.ts';
import { isKeyedByText, isSavedFile, type Saved } from './saved.ts';
import { HEADER, QUERY_LINE, SAVED_FORMAT, type Header } from './schema.ts';

type SavedTable = Header['models'][number]['tables'][number];

/** The entries of a by-pair table as they come in. Those of "next page" items belong behind all others. */
interface Collected {
  table: SavedTable;
  hasPager: boolean;
  values: number[];
  evidence: number[];
  ownShare: number[];
  queryFactors: number[];
  documentFactors: number[];
}

const BY_ENTRY = ['values', 'evidence', 'ownShare'] as const;

export async function readSaved(source: Source): Promise<Saved> {
  const file = new StoredFile(quoted(source.name));
  if (!(await isSavedFile(source))) throw file.foreign(SAVED_FORMAT);
  const onLegacyLine = (line: number): never => {
    throw file.damaged(`line ${line} is no UTF-8, as if an editor had saved it in another encoding`);
  };

  const builder = new LogBuilder();
  let header: Header | undefined;
  let collected: Collected[] = [];
  await forEachLine({ ...source, onLegacyLine }, (text, line) => {
    if (!header) {
      const json = file.json(text, line);
      file.checkHead(json, SAVED_FORMAT);
      header = file.parse(HEADER, json, line);
      collected = header.models.flatMap(({ model, tables }) => {
        if (tables.length !== model.tables.length)
          throw file.damaged(`${quoted(model.id)} has too many or too few tables`);
        const keyed = tables.filter((_, index) => isKeyedByText(model.tables[index]));
        return keyed.map((table) => ({
          table,
          hasPager: Boolean(model.pages?.perQuery),
          values: [],
          evidence: [],
          ownShare: [],
          queryFactors: [],
          documentFactors: [],
        }));
      });
      return;
    }
    const entry = file.parse(QUERY_LINE, file.json(text, line), line);
    const { length } = entry.documents;
    addEntry(builder, entry);
    collected.forEach((into, index) => {
      if (entry.tables[index]?.values.length !== length + Number(into.hasPager))
        throw file.damaged(`line ${line} lacks a value for each document`);
      for (const key of BY_ENTRY) {
        entry.tables[index][key]?.forEach((value, place) => (place < length ? into : into.table)[key]?.push(value));
      }
      const { queryFactor, documentFactors } = entry.tables[index];
      if (queryFactor) into.queryFactors.push(queryFactor);
      documentFactors?.forEach((factor) => into.documentFactors.push(factor));
    });
  });
  for (const own of collected) for (const key of BY_ENTRY) own.table[key] &&= own[key].concat(own.table[key]);

  const dictionary = builder.finish();
  const { queries, models, settings, source: fittedOn } = header!;
  if (dictionary.vocabulary.queries !== queries)
    throw file.damaged(`it holds ${dictionary.vocabulary.queries} of its ${queries} queries`);
  return {
    source: fittedOn,
    settings,
    dictionary,
    models: models.map(({ model, depth, tables, training, metrics }) => {
      const fitted = {
        model,
        depth,
        tables: tables.map((table) =>
          typed(
            table,
            collected.find((own) => own.table === table),
          ),
        ),
      };
      const fault = faultOf(fitted, dictionary.vocabulary);
      if (fault) throw file.damaged(`in ${quoted(model.id)}, ${fault}`);
      return { fitted, training, metrics };
    }),
  };
}

function typed({ values, evidence, ownShare, prior, ranker, network }: SavedTable, lines?: Collected): FittedTable {
  const layer = ({ weights, bias }: Layer<number[]>): Layer => ({
    weights: Float32Array.from(weights),
    bias: Float32Array.from(bias),
  });
  return {
    values: Float64Array.from(values),
    evidence: evidence && Float32Array.from(evidence),
    ownShare: ownShare && Float32Array.from(ownShare),
    prior,
    ranker: ranker && {
      ...ranker,
      query: Float32Array.from(lines?.queryFactors ?? []),
      document: lines?.documentFactors.length ? Float32Array.from(lines.documentFactors) : undefined,
    },
    network: network && {
      ...network,
      cross: network.cross.map(layer),
      hidden: network.hidden.map(layer),
      output: layer(network.output),
    },
  };
}
