import { useState, type ReactNode } from 'react';
import {
  ROLES,
  type ActionCount,
  type ColumnMapping,
  type ReadOptions,
  type Role,
  type TablePreview,
} from '../../formats/options.ts';
import type { Field } from '../../util/fields.ts';
import { formatCount } from '../../util/text.ts';
import { Chips, Control } from '../kit/Form.tsx';
import { Notice } from '../kit/Notice.tsx';
import { choiceField, DELIMITER, ENCODING, FIRST_RANK, FORMAT, HEADER, ROLE_FIELDS } from './choices.ts';
import { columnLabel, Preview } from './Preview.tsx';
import './import.css';

interface Props {
  table?: TablePreview;
  actions?: ActionCount[];
  /** The regions in the files, if there are several. */
  regions?: string[];
  options: ReadOptions;
  onApply(options: ReadOptions): void;
}

const MAIN_ROLES = ROLES.slice(0, 5);

/** Shows how the files were read, and lets the user have them read another way. */
export function ImportOptions(props: Props): ReactNode {
  // Each reading starts a new draft.
  return <Draft key={JSON.stringify([props.table, props.actions, props.options])} {...props} />;
}

function Draft({ table, actions, regions, options, onApply }: Props): ReactNode {
  const [draft, setDraft] = useState(options);
  const [changed, setChanged] = useState<ColumnMapping>({});
  const set = (patch: ReadOptions): void => setDraft({ ...draft, ...patch });
  const columns = { ...table?.columns, ...changed };
  // These make other columns, so what was said about the present ones no longer holds.
  const isRecut = (['format', 'encoding', 'delimiter', 'header', 'sheet'] as const).some(
    (key) => draft[key] !== options[key],
  );
  const hasColumns = table !== undefined && !isRecut;
  const taken = Object.values(columns);
  const features = (draft.features ?? table?.features ?? []).filter((name) => !taken.includes(name));
  const numeric = table?.numeric.filter(({ name }) => !taken.includes(name)) ?? [];
  const clickActions = draft.clickActions ?? actions?.filter(({ counted }) => counted).map(({ name }) => name) ?? [];
  const missing = hasColumns ? (['document', 'click'] as const).filter((role) => !columns[role]) : [];
  const lacksActions = draft.clickActions?.length === 0;

  const select = (field: Field, value: unknown, onChange: (value: string | undefined) => void): ReactNode => (
    <Control
      key={field.label}
      field={field}
      value={String(value ?? '')}
      onChange={(text) => onChange(String(text) || undefined)}
    />
  );
  const roleSelect = (role: Role): ReactNode => {
    const { label, help } = ROLE_FIELDS[role];
    const choices = table!.header.map((name): [string, string] => [name, columnLabel(table!, name)]);
    return select(choiceField(`${label} column`, 'None', choices, help), columns[role], (name) => {
      const others = ROLES.filter((other) => name && columns[other] === name && other !== role);
      setChanged({ ...changed, ...Object.fromEntries(others.map((other) => [other, null])), [role]: name ?? null });
    });
  };
  // A safe guess that the user left alone is made again for each file, whose columns may differ.
  const isMapped = !table?.safe || Object.keys(changed).length > 0;
  const apply = (): void =>
    onApply(
      hasColumns
        ? { ...draft, columns: isMapped ? columns : draft.columns, features: draft.features && features }
        : { ...draft, columns: undefined, features: undefined },
    );

  return (
    <form
      className="stack import-options"
      aria-label="How the files are read"
      onSubmit={(event) => (event.preventDefault(), apply())}
    >
      {table && !table.safe && (
        <Notice kind="warning">
          <strong>Check the columns.</strong> {table.doubts.join(' ')}
        </Notice>
      )}
      {table && <Preview table={table} columns={hasColumns ? columns : {}} />}
      {hasColumns && <div className="fields">{MAIN_ROLES.map(roleSelect)}</div>}
      {actions && actions.length > 0 && (
        <Chips
          label="Actions that count as a click"
          choices={actions.map(({ name, count }) => ({ value: name, label: `${name} (${formatCount(count)})` }))}
          chosen={clickActions}
          onChange={(chosen) => set({ clickActions: chosen })}
        />
      )}
      {(regions || draft.regions) && (
        <div className="fields">
          {select(
            choiceField(
              'Regions',
              'Keep apart',
              [
                ['pool', 'Pool'],
                ...(regions ?? []).map((name): [string, string] => [`=${name}`, `Only ${name || 'those without one'}`]),
              ],
              'Whether a query in two regions is two queries or one.',
            ),
            typeof draft.regions === 'object' ? `=${draft.regions.only}` : draft.regions === 'pool' ? 'pool' : '',
            (value) => set({ regions: !value ? 'apart' : value === 'pool' ? value : { only: value.slice(1) } }),
          )}
        </div>
      )}
      {hasColumns && (
        <details>
          <summary>
            More columns{numeric.length > 0 && `, and features (${features.length} of ${numeric.length})`}
          </summary>
          <div className="stack">
            <div className="fields">{ROLES.slice(MAIN_ROLES.length).map(roleSelect)}</div>
            {numeric.length > 0 && (
              <Chips
                label="Features: numbers about a result that a model can learn from"
                choices={numeric.map(({ name, leftOut }) => ({
                  value: name,
                  label: (
                    <span>
                      {columnLabel(table, name)} {leftOut && <span className="muted small">({leftOut})</span>}
                    </span>
                  ),
                }))}
                chosen={features}
                onChange={(chosen) => set({ features: chosen })}
              />
            )}
          </div>
        </details>
      )}
      <details open={!table && !actions}>
        <summary>Format and encoding</summary>
        <div className="fields">
          {select(FORMAT, draft.format, (format) => set({ format }))}
          {select(ENCODING, draft.encoding, (encoding) => set({ encoding }))}
          {table?.delimiter && select(DELIMITER, draft.delimiter, (delimiter) => set({ delimiter }))}
          {table?.sheets &&
            select(
              choiceField(
                'Sheet',
                'Detect',
                table.sheets.map((name) => [name, name]),
              ),
              draft.sheet,
              (sheet) => set({ sheet }),
            )}
          {(table?.delimiter || table?.sheets) &&
            select(HEADER, draft.header, (value) => set({ header: value ? value === 'true' : undefined }))}
          {(table || actions) &&
            select(FIRST_RANK, draft.firstRank, (value) =>
              set({ firstRank: value ? (Number(value) as 0 | 1) : undefined }),
            )}
        </div>
      </details>
      <div className="row">
        <button className="primary" disabled={missing.length > 0 || lacksActions}>
          Read with these choices
        </button>
        <span className="muted small" role="status">
          {missing.length > 0 && `Choose the ${missing.join(' and the ')} column.`}
          {lacksActions && 'Choose at least one action.'}
          {table && isRecut && 'The columns will be guessed again.'}
        </span>
      </div>
    </form>
  );
}
