import { useId, useState, type ReactNode } from 'react';
import { messageOf } from '../../util/errors.ts';
import { checkField, type Field, type Fields, type FieldValue } from '../../util/fields.ts';

interface FormProps<Values> {
  fields: Fields<Values>;
  values: Values;
  onChange(patch: Partial<Values>): void;
  /** Which fields to show, in this order; all by default. */
  only?: readonly (keyof Values)[];
}

export function Form<Values>({ fields, values, onChange, only }: FormProps<Values>): ReactNode {
  return (
    <div className="fields">
      {(only ?? (Object.keys(fields) as (keyof Values)[])).map((key) => (
        <Control
          key={String(key)}
          field={fields[key]!}
          value={values[key] as FieldValue}
          onChange={(value) => onChange({ [key]: value } as Partial<Values>)}
        />
      ))}
    </div>
  );
}

interface ControlProps {
  field: Field;
  value: FieldValue;
  onChange(value: FieldValue): void;
}

/** Typed values apply on Enter or on leaving the field, and only if they pass its check. */
export function Control({ field, value, onChange }: ControlProps): ReactNode {
  const id = useId();
  const [draft, setDraft] = useState<string>();
  const [problem, setProblem] = useState<string>();
  const commit = (raw: unknown): void => {
    try {
      const checked = checkField(field.label, field, raw);
      setDraft(undefined);
      setProblem(undefined);
      if (checked !== value) onChange(checked);
    } catch (error) {
      setProblem(messageOf(error));
    }
  };
  const common = { id, 'aria-describedby': `${id}-help` };
  return (
    <div className="field">
      <div className={field.kind === 'slider' ? 'row spread' : undefined}>
        <label htmlFor={id}>
          {field.kind === 'switch' && (
            <input
              {...common}
              type="checkbox"
              checked={Boolean(value)}
              onChange={({ target }) => commit(target.checked)}
            />
          )}{' '}
          {field.label}
        </label>
        {field.kind === 'slider' && <span className="muted small">{value}</span>}
      </div>
      {field.kind === 'choice' && (
        <select {...common} value={String(value)} onChange={({ target }) => commit(target.value)}>
          {field.choices.map((choice) => (
            <option key={choice.value} value={choice.value}>
              {choice.label}
            </option>
          ))}
        </select>
      )}
      {field.kind === 'slider' && (
        <input
          {...common}
          type="range"
          min={field.min}
          max={field.max}
          step={field.step}
          value={Number(value)}
          onChange={({ target }) => commit(target.value)}
        />
      )}
      {(field.kind === 'number' || field.kind === 'text') && (
        <input
          {...common}
          type="text"
          inputMode={field.kind === 'number' ? 'decimal' : undefined}
          placeholder={field.kind === 'number' ? field.unset : field.placeholder}
          aria-invalid={problem ? true : undefined}
          value={draft ?? String(value ?? '')}
          onChange={({ target }) => setDraft(target.value)}
          onBlur={() => draft !== undefined && commit(draft)}
          onKeyDown={({ key }) => key === 'Enter' && draft !== undefined && commit(draft)}
        />
      )}
      <span
        id={`${id}-help`}
        className={problem ? 'problem small' : 'muted small'}
        role={problem ? 'alert' : undefined}
      >
        {problem ?? field.help}
      </span>
    </div>
  );
}

interface ChipsProps {
  label: string;
  choices: readonly { value: string; label: ReactNode; help?: string }[];
  chosen: readonly string[];
  onChange(chosen: string[]): void;
}

/** A choice of several. */
export function Chips({ label, choices, chosen, onChange }: ChipsProps): ReactNode {
  return (
    <fieldset>
      <legend>{label}</legend>
      <div className="row">
        {choices.map(({ value, label: text, help }) => (
          <label key={value} className="chip" title={help}>
            <input
              type="checkbox"
              checked={chosen.includes(value)}
              onChange={({ target }) =>
                onChange(target.checked ? [...chosen, value] : chosen.filter((other) => other !== value))
              }
            />
            {text}
          </label>
        ))}
      </div>
    </fieldset>
  );
}
