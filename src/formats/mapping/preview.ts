import { capitalised, listed } from '../../util/text.ts';
import { quoted } from '../../util/errors.ts';
import { MappingNeeded, ROLES, type ReadOptions, type TablePreview } from '../options.ts';
import { cellText, isMissing } from '../tables/cells.ts';
import { actionsAmong } from './actions.ts';
import { numericColumns } from './guess/features.ts';
import { findColumn, type Mapping } from './mapping.ts';
import { Sample } from './guess/sample.ts';

const PREVIEW_ROWS = 8;

export function previewOf(mapping: Mapping, options: ReadOptions): TablePreview {
  const { table, columns, doubts, hasLists, holds, kept, vendor, searchLists } = mapping;
  const { header } = table;
  const numeric = hasLists || holds !== 'results' ? [] : numericColumns(table, columns, mapping.outcomes);
  const usual = numeric.filter(({ leftOut }) => !leftOut).map(({ name }) => name);
  const sample = new Sample(table.sample);
  const isEmptyPath = (at: number): boolean =>
    Boolean(vendor && table.columnAt) && at !== columns.document && sample.filled(at).flat().every(isMissing);
  return {
    file: table.file,
    header,
    hasHeader: table.hasHeader,
    rows: table.sample.slice(0, PREVIEW_ROWS).map((row) => header.map((_, at) => cellText(row[at]).slice(0, 200))),
    columns: Object.fromEntries(
      ROLES.map((role) => [role, isEmptyPath(columns[role]) ? null : (header[columns[role]] ?? null)]),
    ),
    safe: !doubts.length,
    doubts: doubts.map((doubt) => `${capitalised(doubt)}.`),
    numeric,
    features: (!hasLists && options.features?.flatMap((name) => header[findColumn(table, name)] ?? [])) || usual,
    kept: kept.map((column) => header[column]),
    asksList: searchLists?.rivals && { column: header[searchLists.column], names: searchLists.rivals },
    isDeclared: Boolean(vendor),
    actions: mapping.clicks === 'action' ? actionsAmong(sample.filled(columns.click), options, vendor) : undefined,
    ...table.about,
  };
}

/** The error that asks the user to change a mapping. */
export function mappingNeeded(preview: TablePreview, problem: string, advice: string): MappingNeeded {
  const { header, hasHeader, rows } = preview;
  const names = header.map((name, at) => (hasHeader ? quoted(name) : `${name} (${quoted(rows[0]?.[at] ?? '')})`));
  const message = [problem, advice, `The columns are ${listed(names, 60)}.`].filter(Boolean).join(' ');
  return new MappingNeeded(message, { ...preview, safe: false, doubts: [problem], advice });
}
