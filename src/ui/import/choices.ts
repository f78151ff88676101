import { FORMATS, type Role } from '../../formats/options.ts';
import type { Field } from '../../util/fields.ts';

export const ROLE_FIELDS: Record<Role, { label: string; help: string }> = {
  session: { label: 'Session', help: 'The id that the results of one search share. Not needed if a row holds lists.' },
  query: { label: 'Query', help: 'What was searched for. Relevance is learned for each query and document.' },
  document: { label: 'Document', help: 'The result that was shown, or the list of them.' },
  rank: { label: 'Rank', help: 'Its place on the page. Without it, the order counts.' },
  click: { label: 'Click', help: '0 or 1, a count, yes or no, a list of them, or the kind of event.' },
  count: { label: 'Count', help: 'How many equal sessions a row stands for.' },
  region: { label: 'Region', help: 'Where the search was made.' },
  grade: { label: 'Grade', help: 'An editor’s relevance grade, from 0 up.' },
  vertical: { label: 'Vertical', help: 'Whether the result is a special block, such as news or images.' },
  intent: { label: 'Intent', help: 'The chance that the user wants such blocks.' },
  time: { label: 'Time', help: 'When the search or the event took place.' },
  user: { label: 'User', help: 'Who searched. It shows robots, and joins a click to a list if there is no search id.' },
  target: { label: 'Target', help: 'The one document that an event is about, beside a column of lists.' },
  impressions: { label: 'Impressions', help: 'For totals: how often the result was shown at this rank.' },
  page: { label: 'Page', help: 'Its number, where ranks start over on each page.' },
  offset: { label: 'Offset', help: 'How many results came on earlier pages.' },
  row: { label: 'Grid row', help: 'With the grid column, in place of a rank.' },
  column: { label: 'Grid column', help: 'Results count along each row, from the top row down.' },
  distance: { label: 'Click distance', help: 'For totals: how many ranks above the latest click was; 0 for none.' },
  sponsored: { label: 'Sponsored', help: 'Whether the result is an ad or pinned, and so stays in its slot.' },
  original: { label: 'Original position', help: 'Where the ranker had put the result, before a random swap.' },
  title: { label: 'Title', help: 'The name of the result, shown beside its id.' },
};

/** The empty value leaves the choice to the reader. */
export function choiceField(label: string, unset: string, choices: [string, string][], help?: string): Field {
  const all = [['', unset], ...choices];
  return { kind: 'choice', label, help, choices: all.map(([value, text]) => ({ value, label: text })) };
}

export const FORMAT = choiceField('Format', 'Detect', Object.entries(FORMATS));

export const ENCODING = choiceField(
  'Encoding',
  'Detect',
  [
    ['windows-1252', 'Western (Windows-1252)'],
    ['windows-1250', 'Central European (Windows-1250)'],
    ['windows-1251', 'Cyrillic (Windows-1251)'],
    ['koi8-r', 'Cyrillic (KOI8-R)'],
    ['windows-1253', 'Greek (Windows-1253)'],
    ['windows-1254', 'Turkish (Windows-1254)'],
    ['windows-1255', 'Hebrew (Windows-1255)'],
    ['windows-1256', 'Arabic (Windows-1256)'],
    ['macintosh', 'Mac Roman'],
    ['shift_jis', 'Japanese (Shift JIS)'],
    ['euc-kr', 'Korean (EUC-KR)'],
    ['gbk', 'Simplified Chinese (GBK)'],
    ['big5', 'Traditional Chinese (Big5)'],
  ],
  'Choose one if the queries look garbled.',
);

export const DELIMITER = choiceField('Delimiter', 'Detect', [
  ['\t', 'Tab'],
  [',', 'Comma'],
  [';', 'Semicolon'],
  ['|', 'Bar'],
  [' ', 'Spaces'],
]);

export const HEADER = choiceField('First row', 'Detect', [
  ['true', 'Names the columns'],
  ['false', 'Is data'],
]);

export const FIRST_RANK = choiceField(
  'Top rank',
  'Detect',
  [
    ['0', '0'],
    ['1', '1'],
  ],
  'The number that the log gives to the first result.',
);

export const DATE_ORDER = choiceField('Date order', 'Detect', [
  ['dmy', 'Day first (31/12/2025)'],
  ['mdy', 'Month first (12/31/2025)'],
]);

/** Messages name the command's flags in brackets. The page names the field for a column's flag, and drops the others. */
export function withoutFlags(message: string): string {
  return message.replace(/ \(--[^)]*\)/g, (flags) => {
    const [, role, name] = /^ \(--(\w+)-column ((?:(?!--|NAME).)+)\)$/.exec(flags) ?? [];
    return Object.hasOwn(ROLE_FIELDS, role) ? ` (${ROLE_FIELDS[role as Role].label} column: ${name})` : '';
  });
}
