import { DAY } from '../../util/text.ts';
import { numberOf } from './cells.ts';

/** Whether 3/4/2025 is day first or month first. */
export type DateOrder = 'dmy' | 'mdy';

const MONTHS = 'jan feb mar apr may jun jul aug sep oct nov dec'.split(' ');
/** Those that name one zone only; CST and IST name several. */
const ZONES: Record<string, string> = {
  PST: '-08',
  PDT: '-07',
  MST: '-07',
  MDT: '-06',
  EST: '-05',
  EDT: '-04',
  CET: '+01',
  CEST: '+02',
  JST: '+09',
};
const ZONE_NAME = /(?<= )[A-Z]{2,3}T\b/;
const WEEKDAY = /^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? +/i;
const YEAR_FIRST = /^(\d{4})[-/.](\d\d?)[-/.](\d\d?)(?!\d)|^(\d{4})(\d\d)(\d\d)(?=$|[T _])/;
const YEAR_LAST = /^(\d\d?)([-/.])(\d\d?)\2(\d{4}|\d\d)(?!\d)/;
const DAY_NAME = /^(\d\d?)(?:st|nd|rd|th|\.)?[-/ ]([a-z]{3})[a-z]*\.?[-/ ,]+(\d{4}|\d\d)(?!\d)/i;
const NAME_DAY = /^([a-z]{3})[a-z]*\.? +(\d\d?)(?:st|nd|rd|th)?,? +(\d{4})/i;
/** As Java and Unix write it: Mar 14 15:09:26 UTC 2025. */
const YEAR_BEHIND = /^([a-z]{3} +\d\d?) (\d\d:.*) (\d{4})$/i;
/** A time of day and a zone, both optional. Kibana puts an @ before them. */
const CLOCK =
  /^(?:(?:[T:_]|,?\s+(?:@ |at )?)(\d\d?)[:.]?(\d\d)(?:[:.]?(\d\d(?:[.,]\d+)?))?\s*(?:([ap])\.?m\.?)?)?\s*(?:Z|UTC|GMT)?\s*(?:([+-])(\d\d?):?(\d\d)?)?(?: ?(?:UTC|\[.*\]|\(.*\)))?$/i;

/** Where a plain time has digits, and what stands between them. A space may stand for the T. */
const PLAIN = Uint8Array.from('0000-00-00T00:00:00', (character) => character.charCodeAt(0));
const [ZERO, SPACE, POINT, T, Z] = Array.from('0 .TZ', (character) => character.charCodeAt(0));
const latest = { date: 0, midnight: NaN };

/** As `timeOf` for bytes[from, to), but far faster, if that is the usual form of an export: ISO in UTC. Else NaN. */
export function plainTimeIn(bytes: Uint8Array, from: number, to: number): number {
  if (to - from < PLAIN.length) return NaN;
  let digits = 0;
  for (let k = 0; k < PLAIN.length; k++) {
    const byte = bytes[from + k];
    if (PLAIN[k] === ZERO && byte >= ZERO && byte <= ZERO + 9) digits = 10 * digits + byte - ZERO;
    else if (byte !== PLAIN[k] && !(PLAIN[k] === T && byte === SPACE)) return NaN;
  }
  const end = bytes[to - 1] === Z ? to - 1 : to;
  let [fraction, scale, at] = [0, 1, from + PLAIN.length];
  if (bytes[at] === POINT && at + 1 < end)
    for (at++; at < end && bytes[at] >= ZERO && bytes[at] <= ZERO + 9; at++, scale *= 10)
      fraction = 10 * fraction + bytes[at] - ZERO;
  const date = Math.floor(digits / 1e6);
  const clock = (digits - date * 1e6) | 0;
  const [hours, minutes] = [(clock / 10_000) | 0, ((clock / 100) | 0) % 100];
  if (at !== end || hours > 24 || minutes > 59) return NaN;
  if (date !== latest.date) Object.assign(latest, { date, midnight: writtenTime(String(date), 'mdy') });
  return latest.midnight + 1000 * (3600 * hours + 60 * minutes + (clock % 100)) + (1000 * fraction) / scale;
}

/** Spreadsheets count days from the end of 1899. This takes in the years 2000 to 2063. */
export function isSerialDate(cell: unknown): boolean {
  return numberOf(cell) >= 36_526 && numberOf(cell) < 59_900;
}

export function fromSerialDate(cell: unknown): Date {
  return new Date(1000 * Math.round(((numberOf(cell) - 25_569) * DAY) / 1000));
}

/** Milliseconds since 1970, or NaN. A time without a zone is taken as UTC. */
export function timeOf(cell: unknown, order: DateOrder = 'mdy'): number {
  if (cell instanceof Date) return cell.getTime();
  const number = typeof cell === 'boolean' ? NaN : numberOf(cell);
  if (Number.isNaN(number)) return typeof cell === 'string' && cell.length < 80 ? writtenTime(cell.trim(), order) : NaN;
  if (number >= 19_700_101 && number <= 21_000_101) return writtenTime(String(number), order);
  if (number >= 19_700_101e6 && number <= 21_000_101e6)
    return writtenTime(String(number).replace(/^.{8}/, '$&T'), order);
  // Seconds, or their thousandths, millionths or billionths: whichever gives a year from 1973 on.
  return number < 1e11 ? 1000 * number : number < 1e14 ? number : number < 1e17 ? number / 1e3 : number / 1e6;
}

function writtenTime(written: string, order: DateOrder): number {
  const zoned = written.replace(ZONE_NAME, (name) => ZONES[name] ?? name);
  const text = zoned.charCodeAt(0) > 57 ? zoned.replace(WEEKDAY, '').replace(YEAR_BEHIND, '$1 $3 $2') : zoned;
  const date = dateAtStart(text, order);
  const clock = date && CLOCK.exec(text.slice(date.length));
  if (!clock) return NaN;
  const { year, month, day } = date;
  const midnight = Date.UTC(year < 100 ? year + (year < 70 ? 2000 : 1900) : year, month - 1, day);
  const [, hours = '0', minutes = '0', seconds = '0', half, sign, zoneHours = '0', zoneMinutes = '0'] = clock;
  const isDate = month >= 1 && month <= 12 && day >= 1 && (day <= 28 || new Date(midnight).getUTCDate() === day);
  if (!isDate || +hours > (half ? 12 : 24) || +minutes > 59) return NaN;
  const hour = half ? (+hours % 12) + (/p/i.test(half) ? 12 : 0) : +hours;
  const zone = (sign === '-' ? -1 : 1) * (60 * +zoneHours + +zoneMinutes);
  return midnight + 60_000 * (60 * hour + +minutes - zone) + 1000 * numberOf(seconds);
}

function dateAtStart(text: string, order: DateOrder): Record<'year' | 'month' | 'day' | 'length', number> | undefined {
  const monthOf = (name: string): number => MONTHS.indexOf(name.toLowerCase()) + 1;
  let parts: number[];
  let match: RegExpExecArray | null;
  if ((match = YEAR_FIRST.exec(text))) parts = [1, 2, 3].map((at) => +(match![at] ?? match![at + 3]));
  else if ((match = YEAR_LAST.exec(text))) {
    const [, first, , second, year] = match;
    parts = order === 'dmy' ? [+year, +second, +first] : [+year, +first, +second];
  } else if ((match = DAY_NAME.exec(text))) parts = [+match[3], monthOf(match[2]), +match[1]];
  else if ((match = NAME_DAY.exec(text))) parts = [+match[3], monthOf(match[1]), +match[2]];
  else return undefined;
  return { year: parts[0], month: parts[1], day: parts[2], length: match[0].length };
}

/** Whether the cell writes day and month as numbers before the year. */
export function dependsOnOrder(cell: unknown): cell is string {
  return typeof cell === 'string' && YEAR_LAST.test(cell);
}

/** The order that such a date must have, if it shows that. Dates with dots are day first wherever they are used. */
export function orderShownBy(date: string): DateOrder | undefined {
  const [, first, separator, second] = YEAR_LAST.exec(date)!;
  return +second > 12 ? 'mdy' : +first > 12 || separator === '.' ? 'dmy' : undefined;
}

/** The date of such a cell, without its time of day. */
export function dayOf(date: string): string {
  return YEAR_LAST.exec(date)![0];
}
