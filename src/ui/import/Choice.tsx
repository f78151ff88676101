import type { ReactNode } from 'react';
import type { ColumnMapping, Role, TablePreview } from '../../formats/options.ts';
import type { Field } from '../../util/fields.ts';
import { Control } from '../kit/Form.tsx';
import { choiceField, ROLE_FIELDS } from './choices.ts';
import { columnLabel } from './Preview.tsx';

/** A field whose empty value leaves the choice to the reader. */
export function Choice(props: { field: Field; value: unknown; onChange(value: string | undefined): void }): ReactNode {
  return (
    <Control
      field={props.field}
      value={String(props.value ?? '')}
      onChange={(text) => props.onChange(String(text) || undefined)}
    />
  );
}

interface RoleProps {
  table: TablePreview;
  roles: readonly Role[];
  columns: ColumnMapping;
  /** For the table of clicks, whose fields need other labels. */
  isOfClicks?: boolean;
  onChange(changed: ColumnMapping): void;
}

/** A column has one role, so choosing it for another takes it from the first. */
export function RoleChoices({ table, roles, columns, isOfClicks, onChange }: RoleProps): ReactNode {
  const choices = table.header.map((name): [string, string] => [name, columnLabel(table, name)]);
  return (
    <div className="fields">
      {roles.map((role) => {
        const { label, help } = ROLE_FIELDS[role];
        return (
          <Choice
            key={role}
            field={
              isOfClicks
                ? choiceField(`${label} of a click`, 'None', choices)
                : choiceField(`${label} column`, 'None', choices, help)
            }
            value={columns[role]}
            onChange={(name) => {
              const others = Object.entries(columns).filter(([, own]) => name && own === name);
              onChange({ ...Object.fromEntries(others.map(([other]) => [other, null])), [role]: name ?? null });
            }}
          />
        );
      })}
    </div>
  );
}
