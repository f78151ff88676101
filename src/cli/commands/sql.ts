import { DIALECTS } from '../../formats/write/sql-dialects.ts';
import { REDUCTION_DEFAULTS, type Reduction } from '../../formats/write/sql-options.ts';
import { reductionSql } from '../../formats/write/sql.ts';
import { checkChoice, InputError } from '../../util/errors.ts';
import type { Fields } from '../../util/fields.ts';
import type { Command } from '../command.ts';
import { flagsOf, valuesFrom } from '../field-flags.ts';
import { clickColumnsFrom } from '../read-flags.ts';
import { writeOut } from '../terminal.ts';

const FIELDS: Fields<Reduction> = {
  dialect: {
    kind: 'choice',
    label: 'The engine',
    choices: Object.entries(DIALECTS).map(([value, { label }]) => ({ value, label })),
  },
  to: {
    kind: 'choice',
    label: 'What to write',
    help: 'Sessions serve every model. Totals are smaller, and serve position bias, PBM and UBM.',
    choices: [
      { value: 'sessions', label: 'Distinct sessions with a count' },
      { value: 'totals', label: 'Totals by pair, rank and latest click' },
    ],
  },
  from: { kind: 'text', label: 'The table with a row per result, as SQL' },
  sessionColumn: { kind: 'text', label: 'The column that identifies one search' },
  queryColumn: { kind: 'text', label: 'The query column' },
  documentColumn: { kind: 'text', label: 'The document column' },
  rankColumn: { kind: 'text', label: 'The rank column' },
  clickColumn: { kind: 'text', label: 'The click column: a count or a boolean' },
  regionColumn: { kind: 'text', label: 'The region column, if any' },
  segmentColumn: { kind: 'text', label: 'A column that describes a search, such as its device, to keep as "segment"' },
  timeColumn: { kind: 'text', label: 'The column of dates or timestamps, for --since and --until' },
  since: { kind: 'text', label: 'Keep the searches from this date or time on, such as 2025-03-01' },
  until: { kind: 'text', label: 'Keep the searches up to this time, or to the end of this date' },
  clicksFrom: { kind: 'text', label: 'A table with a row per click, as SQL, in place of the click column' },
  shard: { kind: 'text', label: 'Keep one shard of the queries: 3/16 is the third of 16' },
  queryShare: { kind: 'number', label: 'The share of queries to keep, each with all its sessions', min: 0, max: 1 },
  minQuerySessions: {
    kind: 'number',
    label: 'Leave out queries with fewer sessions',
    min: 1,
    max: 1e12,
    integer: true,
  },
};

export default {
  usage: '',
  flags: {
    ...flagsOf(FIELDS, REDUCTION_DEFAULTS),
    'click-table': {
      value: 'ROLE=NAME',
      repeatable: true,
      help: 'The session, document or rank column of --clicks-from. With document=none, the rank finds the result.',
    },
    parquet: { value: 'FILE', help: 'For DuckDB: make the statement write this Parquet file.' },
  },
  async run(args) {
    const reduction = valuesFrom(args, FIELDS, REDUCTION_DEFAULTS);
    const clickColumns = Object.fromEntries(clickColumnsFrom(args));
    for (const role in clickColumns) checkChoice('The role in --click-table', role, ['session', 'document', 'rank']);
    if (args.has('click-table') && !reduction.clicksFrom)
      throw new InputError('--click-table names columns of a table of clicks. Give that table (--clicks-from).');
    if (args.has('click-column') && reduction.clicksFrom)
      throw new InputError('Give --click-column or --clicks-from, not both.');
    const select = reductionSql({ ...reduction, clickColumns });
    const file = args.text('parquet');
    if (file === undefined) return writeOut([select]);
    if (reduction.dialect !== 'duckdb') throw new InputError("--parquet is for DuckDB. Use your engine's own export.");
    await writeOut([`COPY (\n${select}) TO '${file.replaceAll("'", "''")}' (FORMAT parquet);\n`]);
  },
} satisfies Command;
