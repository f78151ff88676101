import { DIALECTS, REDUCTION_DEFAULTS, reductionSql, type Reduction } from '../../formats/write/sql.ts';
import { InputError } from '../../util/errors.ts';
import type { Fields } from '../../util/fields.ts';
import type { Command } from '../command.ts';
import { flagsOf, valuesFrom } from '../field-flags.ts';
import { writeOut } from '../terminal.ts';

const FIELDS: Fields<Reduction> = {
  dialect: {
    kind: 'choice',
    label: 'The engine',
    choices: Object.entries(DIALECTS).map(([value, { label }]) => ({ value, label })),
  },
  from: { kind: 'text', label: 'The table with a row per result, as SQL' },
  sessionColumn: { kind: 'text', label: 'The column that identifies one search' },
  queryColumn: { kind: 'text', label: 'The query column' },
  documentColumn: { kind: 'text', label: 'The document column' },
  rankColumn: { kind: 'text', label: 'The rank column' },
  clickColumn: { kind: 'text', label: 'The click column: a count or a boolean' },
  regionColumn: { kind: 'text', label: 'The region column, if any' },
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
    parquet: { value: 'FILE', help: 'For DuckDB: make the statement write this Parquet file.' },
  },
  async run(args) {
    const reduction = valuesFrom(args, FIELDS, REDUCTION_DEFAULTS);
    const select = reductionSql(reduction);
    const file = args.text('parquet');
    if (file === undefined) return writeOut([select]);
    if (reduction.dialect !== 'duckdb') throw new InputError("--parquet is for DuckDB. Use your engine's own export.");
    await writeOut([`COPY (\n${select}) TO '${file.replaceAll("'", "''")}' (FORMAT parquet);\n`]);
  },
} satisfies Command;
