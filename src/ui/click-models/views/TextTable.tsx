import type { ReactNode } from 'react';
import { toCsv } from '../../../formats/write/csv.ts';
import type { TextColumn } from '../../../benches/click-models/decisions/tables.ts';
import { DataTable, type Column } from '../../kit/DataTable.tsx';
import { download } from '../../kit/download.ts';
import { hashWith, useHash } from '../../kit/hash.ts';
import { lab, type PickedQuery } from '../state/lab.ts';

interface Props<Row> {
  label: string;
  columns: TextColumn<Row>[];
  rows: readonly Row[];
  /** The first cell of a row, if it is more than its text. */
  head?(row: Row, text: string): ReactNode;
}

export function TextTable<Row>({ label, columns, rows, head }: Props<Row>): ReactNode {
  const shown = columns.map(({ header, text, value }, index): Column<Row> => ({
    header,
    value: value ?? text,
    digits: value && 0,
    render(row) {
      if (head && !index) return head(row, text(row));
      if (value) return text(row);
      return text(row)
        .split('\n')
        .map((line, at) => (
          <div key={at} className="cell-text">
            {line}
          </div>
        ));
    },
  }));
  return <DataTable label={label} columns={shown} rows={rows} pageSize={15} />;
}

/** Each query opens its documents, and its What if. */
export function QueryTable<Row extends PickedQuery>(props: Omit<Props<Row>, 'head'>): ReactNode {
  const hash = useHash();
  const head = ({ query, region, order }: Row, text: string): ReactNode => {
    const pick = (): void => lab.set({ picked: { query, region, order } });
    return (
      <div className="cell-text">
        <a href={hashWith({ view: 'documents', query: null, order: null }, hash)} onClick={pick}>
          {text}
        </a>
        {!lab.state.log?.summary.isTotals && (
          <a
            className="interval"
            href={hashWith({ view: 'what-if', query: null, order: null }, hash)}
            onClick={pick}
            aria-label={`What if: ${text}`}
          >
            What if
          </a>
        )}
      </div>
    );
  };
  return <TextTable {...props} head={head} />;
}

export function CsvButton<Row>({
  name,
  columns,
  rows,
}: Pick<Props<Row>, 'columns' | 'rows'> & { name: string }): ReactNode {
  const save = (): void => {
    const cells = rows.map((row) => columns.map(({ text, value }) => (value ?? text)(row)));
    download(
      name,
      toCsv(
        columns.map(({ header }) => header),
        cells,
      ),
    );
  };
  return (
    <button className="quiet" title="Download as CSV" onClick={save}>
      CSV
    </button>
  );
}
