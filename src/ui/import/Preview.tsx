import type { ReactNode } from 'react';
import { ROLES, type ColumnMapping, type TablePreview } from '../../formats/options.ts';
import { ROLE_FIELDS } from './choices.ts';

const MOST_COLUMNS = 200;

/** The top of the table, with each column's role above it. In a wide table the columns with a role come first. */
export function Preview({ table, columns }: { table: TablePreview; columns: ColumnMapping }): ReactNode {
  const all = table.header.map((name, at) => ({ name, at, roles: ROLES.filter((role) => columns[role] === name) }));
  if (all.length > 8) all.sort((a, b) => Math.sign(b.roles.length) - Math.sign(a.roles.length));
  const shown = all.slice(0, MOST_COLUMNS);
  return (
    <div className="table-scroll import-preview" tabIndex={0} role="group" aria-label="Scrollable preview">
      <table aria-label={`First rows of ${table.file}`}>
        <thead>
          <tr>
            {shown.map(({ name, at, roles }) => (
              <th key={at} scope="col" className={roles.length ? 'has-role' : undefined}>
                {roles.length > 0 && <b>{roles.map((role) => ROLE_FIELDS[role].label).join(', ')} </b>}
                {columnLabel(table, name)}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {table.rows.map((cells, row) => (
            <tr key={row}>
              {shown.map(({ at, roles }) => (
                <td key={at} className={roles.length ? 'has-role' : undefined} title={cells[at]}>
                  {cells[at]}
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}

export function columnLabel({ hasHeader }: TablePreview, name: string): string {
  return hasHeader ? name : `Column ${name}`;
}
