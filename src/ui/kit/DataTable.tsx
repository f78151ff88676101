import { useState, type ReactNode } from 'react';
import { formatCount, formatNumber } from '../../util/text.ts';

export interface Column<Row> {
  header: string;
  /** What the column sorts by and, without `render`, shows. */
  value(row: Row): string | number | null | undefined;
  /** Marks a numeric column, and sets its decimals. */
  digits?: number;
  render?(row: Row): ReactNode;
  help?: string;
}

export interface Sort {
  header: string;
  descending: boolean;
}

interface Props<Row> {
  /** The table's accessible name. */
  label: string;
  columns: Column<Row>[];
  rows: readonly Row[];
  sort?: Sort;
  pageSize?: number;
}

/** A sortable table. The first column heads the rows, and long tables come in pages. */
export function DataTable<Row>({ label, columns, rows, sort: initialSort, pageSize = 50 }: Props<Row>): ReactNode {
  const [chosenSort, setSort] = useState<Sort>();
  const [wantedPage, setPage] = useState(0);
  const sort = chosenSort ?? initialSort;
  const sortColumn = columns.find(({ header }) => header === sort?.header);
  const sorted = sort && sortColumn ? sortedBy(rows, sortColumn, sort.descending) : rows;
  const pages = Math.ceil(rows.length / pageSize);
  const page = Math.max(0, Math.min(wantedPage, pages - 1));
  const classOf = ({ digits }: Column<Row>): string | undefined => (digits === undefined ? undefined : 'numeric');
  const sortBy = (column: Column<Row>): void => {
    setSort({
      header: column.header,
      descending: column === sortColumn ? !sort?.descending : column.digits !== undefined,
    });
    setPage(0);
  };
  return (
    <>
      <div className="table-scroll" tabIndex={0} role="group" aria-label="Scrollable table">
        <table aria-label={label}>
          <thead>
            <tr>
              {columns.map((column, index) => (
                <th
                  key={index}
                  scope="col"
                  className={classOf(column)}
                  aria-sort={column === sortColumn ? (sort?.descending ? 'descending' : 'ascending') : undefined}
                >
                  <button title={column.help} onClick={() => sortBy(column)}>
                    {column.header}
                    {column === sortColumn && <span aria-hidden>{sort?.descending ? '\u00a0▾' : '\u00a0▴'}</span>}
                  </button>
                </th>
              ))}
            </tr>
          </thead>
          <tbody>
            {sorted.slice(page * pageSize, (page + 1) * pageSize).map((row, rowIndex) => (
              <tr key={rowIndex}>
                {columns.map((column, index) => {
                  const Cell = index ? 'td' : 'th';
                  return (
                    <Cell key={index} scope={index ? undefined : 'row'} className={classOf(column)}>
                      {contentOf(row, column)}
                    </Cell>
                  );
                })}
              </tr>
            ))}
          </tbody>
        </table>
      </div>
      {pages > 1 && (
        <div className="row small">
          <button disabled={page === 0} onClick={() => setPage(page - 1)}>
            Previous
          </button>
          <button disabled={page === pages - 1} onClick={() => setPage(page + 1)}>
            Next
          </button>
          <span className="muted">
            Page {formatCount(page + 1)} of {formatCount(pages)}
          </span>
        </div>
      )}
    </>
  );
}

function contentOf<Row>(row: Row, column: Column<Row>): ReactNode {
  if (column.render) return column.render(row);
  const value = column.value(row);
  if (typeof value === 'string') return <span className="cell-text">{value}</span>;
  return column.digits === 0 && Number.isFinite(value) ? formatCount(value!) : formatNumber(value, column.digits);
}

/** Missing values come last in either direction. */
function sortedBy<Row>(rows: readonly Row[], column: Column<Row>, descending: boolean): Row[] {
  const isMissing = (value: unknown): boolean => value === null || value === undefined || Number.isNaN(value);
  return rows.toSorted((first, second) => {
    const [a, b] = [column.value(first), column.value(second)];
    if (isMissing(a) || isMissing(b)) return Number(isMissing(a)) - Number(isMissing(b));
    const order = typeof a === 'number' && typeof b === 'number' ? a - b : String(a).localeCompare(String(b));
    return descending ? -order : order;
  });
}
