import { checkChoice, checkKeys, InputError, quoted } from '../util/errors.ts';
import { checkEncoding } from './bytes/encoding.ts';
import { conditionsOf, periodOf } from './mapping/conditions.ts';
import { outcomeRuleOf } from './mapping/outcome.ts';
import { CLICK_ROLES, FORMATS, ROLES, type ReadOptions } from './options.ts';

type Check = (value: unknown, name: string) => unknown;

function must(test: (value: unknown) => boolean, what: string): Check {
  return (value, name) => {
    if (!test(value)) throw new InputError(`The option ${name} must be ${what}, not ${quoted(JSON.stringify(value))}.`);
  };
}

const isText = (value: unknown): boolean => typeof value === 'string';
const text = must(isText, 'a text');
const texts = must((value) => Array.isArray(value) && value.every(isText), 'a list of texts');
const yesOrNo = must((value) => typeof value === 'boolean', 'true or false');
const isObject = must((value) => typeof value === 'object' && !Array.isArray(value), 'an object');
// Scripts give any value that is true or false in a condition.
const anything: Check = () => {};

function columnsOf(roles: readonly string[]): Check {
  return (columns, name) => {
    isObject(columns, name);
    for (const [role, column] of Object.entries(columns as object)) {
      checkChoice("A column's role", role, roles);
      if (column !== null && column !== undefined) text(column, `${name}.${role}`);
    }
  };
}

const CHECKS: Record<keyof ReadOptions, Check> = {
  format: (value) => checkChoice('The format', value, Object.keys(FORMATS)),
  encoding: (value) => checkEncoding(String(value)),
  delimiter: text,
  header: anything,
  sheet: text,
  columns: columnsOf(ROLES),
  clickColumns: columnsOf(CLICK_ROLES),
  clickFiles: texts,
  firstRank: (value) => checkChoice('The first rank', String(value), ['0', '1']),
  features: texts,
  clickActions: texts,
  shownActions: texts,
  outcome: text,
  dateOrder: (value) => checkChoice('The date order', value, ['dmy', 'mdy']),
  keep: texts,
  where: texts,
  since: text,
  until: text,
  foldQueries: yesOrNo,
  keepRepeats: yesOrNo,
  regions: (value) => typeof value === 'object' || checkChoice('The regions', value, ['apart', 'pool']),
};

export const READ_OPTIONS = Object.keys(CHECKS) as (keyof ReadOptions)[];

export function checkOptions(options: ReadOptions): void {
  checkKeys('reading option', options, READ_OPTIONS);
  for (const name of READ_OPTIONS) if ((options[name] ?? null) !== null) CHECKS[name](options[name], name);
  conditionsOf(options);
  periodOf(options);
  outcomeRuleOf(options);
}
