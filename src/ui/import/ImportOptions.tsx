import { useState, type ReactNode } from 'react';
import { MAPPING_NAME, writeMapping } from '../../formats/mapping/saved-mapping.ts';
import {
  CLICK_ROLES,
  ROLES,
  type ActionCount,
  type ColumnMapping,
  type ReadOptions,
  type TablePreview,
} from '../../formats/options.ts';
import type { Overview } from '../../log/overview.ts';
import { formatCount } from '../../util/text.ts';
import { download } from '../kit/download.ts';
import { FilePicker } from '../kit/Files.tsx';
import { Chips } from '../kit/Form.tsx';
import { Notice } from '../kit/Notice.tsx';
import { Choice, RoleChoices } from './Choice.tsx';
import { choiceField, withoutFlags } from './choices.ts';
import { Filters } from './Filters.tsx';
import { DateOrderChoice, FormatChoices } from './FormatChoices.tsx';
import { columnLabel, Preview } from './Preview.tsx';
import { Searches } from './Searches.tsx';
import { useTrial } from './use-trial.ts';
import './import.css';

interface Props {
  table?: TablePreview;
  actions?: ActionCount[];
  /** The regions in the files, if there are several. */
  regions?: string[];
  /** Of the log, if it could be read. */
  overview?: Overview;
  foldable?: number;
  /** With these, each change is tried at once on their first rows. */
  files?: File[];
  options: ReadOptions;
  onApply(options: ReadOptions): void;
  onMappingFile?(files: File[]): void;
}

const MAIN_ROLES = ROLES.slice(0, 5);
/** These make other columns, so what was said about the present ones no longer holds. */
const CUTS = ['format', 'encoding', 'delimiter', 'header', 'sheet', 'clickFiles'] as const;

/** Shows how the files were read, and lets the user have them read another way. */
export function ImportOptions(props: Props): ReactNode {
  // Each reading starts a new draft.
  return <Draft key={JSON.stringify([props.table, props.actions, props.options])} {...props} />;
}

function Draft({
  table,
  regions,
  overview,
  foldable,
  files,
  options,
  onApply,
  onMappingFile,
  ...read
}: Props): ReactNode {
  const [draft, setDraft] = useState(options);
  const [changed, setChanged] = useState<ColumnMapping>({});
  const set = (patch: ReadOptions): void => setDraft({ ...draft, ...patch });
  const change = (patch: ColumnMapping): void => setChanged({ ...changed, ...patch });
  const columns = { ...table?.columns, ...changed };
  const isRecut = CUTS.some((key) => String(draft[key]) !== String(options[key]));
  const hasColumns = table !== undefined && !isRecut;
  const taken = Object.values(columns);
  const features = (draft.features ?? table?.features ?? []).filter((name) => !taken.includes(name));
  const numeric = table?.numeric.filter(({ name }) => !taken.includes(name)) ?? [];
  const keepable =
    table?.header
      .filter((name) => !taken.includes(name) && (table.kept.includes(name) || !table.features.includes(name)))
      .slice(0, 200) ?? [];

  // A safe guess that the user left alone is made again for each file, whose columns may differ.
  const isChanged = Object.keys(changed).length > 0;
  const isPinned = !table?.isDeclared && (!table?.safe || isChanged);
  const pinned = isPinned
    ? { ...columns, user: columns.user ?? changed.user }
    : isChanged
      ? { ...draft.columns, ...changed }
      : draft.columns;
  const chosen: ReadOptions = hasColumns
    ? { ...draft, columns: pinned, features: draft.features && features }
    : { ...draft, columns: undefined, clickColumns: undefined, features: undefined };
  const isEdited = isChanged || draft !== options;
  const { trial, isStale } = useTrial(files, isEdited ? chosen : undefined);

  const searches = trial?.searches ?? overview?.searches ?? [];
  const isOtherClick = 'click' in changed;
  const actions = (isOtherClick ? (trial?.actions ?? trial?.table?.actions) : (read.actions ?? table?.actions)) ?? [];
  const clickTable = hasColumns ? table.clickTable : undefined;
  const clickColumns = { ...clickTable?.columns, ...draft.clickColumns };
  const needed =
    !hasColumns || table.isDeclared ? [] : clickTable ? (['document'] as const) : (['document', 'click'] as const);
  const missing = needed.filter((role) => !columns[role]);
  const lacksActions = draft.clickActions?.length === 0;
  const actionChips = (label: string, key: 'clickActions' | 'shownActions', flag: 'counted' | 'shown'): ReactNode => (
    <Chips
      label={label}
      choices={actions.map(({ name, count }) => ({ value: name, label: `${name} (${formatCount(count)})` }))}
      chosen={draft[key] ?? actions.filter((action) => action[flag]).map(({ name }) => name)}
      onChange={(names) => set({ [key]: names.length || key === 'clickActions' ? names : undefined })}
    />
  );
  const save = (): void =>
    download(MAPPING_NAME, isEdited ? writeMapping(chosen, trial?.table) : writeMapping(options, table, read.actions));

  return (
    <form
      className="stack import-options"
      aria-label="How the files are read"
      onSubmit={(event) => (event.preventDefault(), onApply(chosen))}
    >
      {table && !table.safe && (
        <Notice kind="warning">
          <strong>Check the columns.</strong> {table.doubts.map(withoutFlags).join(' ')}{' '}
          {table.advice && withoutFlags(table.advice)}
        </Notice>
      )}
      {table?.asksDateOrder && (
        <div className="fields">
          <DateOrderChoice options={draft} onChange={set} />
        </div>
      )}
      {table?.asksList && (
        <div className="fields">
          <Choice
            field={choiceField(
              'List of search results',
              'Choose',
              table.asksList.names.map((name) => [`${table.asksList!.column}=${name}`, name]),
            )}
            value={draft.where?.find((one) => !options.where?.includes(one))}
            onChange={(chosen) => set({ where: [...(options.where ?? []), ...(chosen ? [chosen] : [])] })}
          />
        </div>
      )}
      {table && <Preview table={table} columns={hasColumns ? columns : {}} />}
      {hasColumns && <RoleChoices table={table} roles={MAIN_ROLES} columns={columns} onChange={change} />}
      {clickTable && (
        <fieldset className="stack">
          <legend>The clicks, from {clickTable.file}</legend>
          <Preview table={{ ...clickTable, rows: clickTable.rows.slice(0, 3) }} columns={clickColumns} />
          <RoleChoices
            table={clickTable}
            roles={CLICK_ROLES.slice(0, 5)}
            columns={Object.fromEntries(CLICK_ROLES.map((role) => [role, clickColumns[role]]))}
            isOfClicks
            onChange={(patch) => set({ clickColumns: { ...draft.clickColumns, ...patch } })}
          />
        </fieldset>
      )}
      {actions.length > 0 && actionChips('Actions that show a result', 'shownActions', 'shown')}
      {actions.length > 0 && actionChips('Actions that count as a click', 'clickActions', 'counted')}
      {(searches.length > 0 || trial) && (
        <section className="stack" aria-label="Searches as they will be read" aria-busy={isStale}>
          <h3>{isEdited ? 'The first searches, as they will be read' : 'The first searches, as they were read'}</h3>
          {trial?.problems.map((problem) => (
            <Notice key={problem} kind="warning">
              {withoutFlags(problem)}
            </Notice>
          ))}
          <Searches searches={searches} />
          {trial?.isWhole === false && (
            <p className="muted small">
              From the top of each file and without the filters, so clicks from further down are missing.
            </p>
          )}
        </section>
      )}
      <Filters overview={overview} regions={regions} foldable={foldable} options={draft} onChange={set} />
      {hasColumns && (
        <details>
          <summary>
            More columns{numeric.length > 0 && `, and features (${features.length} of ${numeric.length})`}
          </summary>
          <div className="stack">
            <RoleChoices table={table} roles={ROLES.slice(MAIN_ROLES.length)} columns={columns} onChange={change} />
            {keepable.length > 0 && (
              <Chips
                label="Kept with each session, to filter by"
                choices={keepable.map((name) => ({ value: name, label: columnLabel(table, name) }))}
                chosen={draft.keep ?? table.kept}
                onChange={(keep) => set({ keep })}
              />
            )}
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
                onChange={(names) => set({ features: names })}
              />
            )}
          </div>
        </details>
      )}
      <FormatChoices table={table} hasSeveralFiles={(files?.length ?? 0) > 1} options={draft} onChange={set} />
      <div className="row">
        <button className="primary" disabled={missing.length > 0 || lacksActions}>
          Read with these choices
        </button>
        <button type="button" disabled={missing.length > 0 || lacksActions || isStale} onClick={save}>
          Save the mapping
        </button>
        {onMappingFile && <FilePicker label="Use a saved mapping" onFiles={onMappingFile} />}
        <span className="muted small" role="status">
          {missing.length > 0 && `Choose the ${missing.join(' and the ')} column.`}
          {lacksActions && 'Choose at least one action.'}
          {table && isRecut && 'The columns will be guessed again.'}
        </span>
      </div>
    </form>
  );
}
