import type { ReactNode } from 'react';
import type { ReadOptions, TablePreview } from '../../formats/options.ts';
import { Choice } from './Choice.tsx';
import { choiceField, DATE_ORDER, DELIMITER, ENCODING, FIRST_RANK, FORMAT, HEADER } from './choices.ts';

interface Props {
  table?: TablePreview;
  hasSeveralFiles: boolean;
  options: ReadOptions;
  onChange(patch: ReadOptions): void;
}

export function DateOrderChoice({ options, onChange }: Pick<Props, 'options' | 'onChange'>): ReactNode {
  return (
    <Choice
      field={DATE_ORDER}
      value={options.dateOrder}
      onChange={(value) => onChange({ dateOrder: value as ReadOptions['dateOrder'] })}
    />
  );
}

/** How the files are cut into cells, and how those are written. */
export function FormatChoices({ table, hasSeveralFiles, options, onChange }: Props): ReactNode {
  return (
    <details open={!table}>
      <summary>Format and encoding</summary>
      <div className="fields">
        <Choice field={FORMAT} value={options.format} onChange={(format) => onChange({ format })} />
        <Choice field={ENCODING} value={options.encoding} onChange={(encoding) => onChange({ encoding })} />
        {table?.delimiter && (
          <Choice field={DELIMITER} value={options.delimiter} onChange={(delimiter) => onChange({ delimiter })} />
        )}
        {table?.sheets && (
          <Choice
            field={choiceField(
              'Sheet',
              'Detect',
              table.sheets.map((name) => [name, name]),
            )}
            value={options.sheet}
            onChange={(sheet) => onChange({ sheet })}
          />
        )}
        {(table?.delimiter || table?.sheets) && (
          <Choice
            field={HEADER}
            value={options.header}
            onChange={(value) => onChange({ header: value ? value === 'true' : undefined })}
          />
        )}
        {table && (
          <Choice
            field={FIRST_RANK}
            value={options.firstRank}
            onChange={(value) => onChange({ firstRank: value ? (Number(value) as 0 | 1) : undefined })}
          />
        )}
        {table?.columns.time && !table.asksDateOrder && <DateOrderChoice options={options} onChange={onChange} />}
        {table && hasSeveralFiles && (
          <Choice
            field={{
              kind: 'text',
              label: 'Files of clicks',
              placeholder: 'detect',
              help: 'A text that only their names hold.',
            }}
            value={options.clickFiles?.join()}
            onChange={(text) => onChange({ clickFiles: text?.split(',').map((part) => part.trim()) })}
          />
        )}
      </div>
    </details>
  );
}
