/** A fault in what the user gave us. Its message names the cause and the remedy, and is shown as it is. */
export class InputError extends Error {
  override name = 'InputError';
}

/** Works on errors that crossed a worker boundary, which keep their name but not their class. */
export function messageOf(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  if (
    /allocation failed|could not allocate|out of memory|invalid (typed )?array (buffer )?length|unable to grow|maximum memory size/i.test(
      error.message,
    )
  ) {
    return 'There is not enough memory for this. Try fewer models, a smaller depth or a sample of the data.';
  }
  return error.message;
}

/** A user's value, shortened and in quotes, for use inside a message. */
export function quoted(value: unknown): string {
  const text = String(value);
  return JSON.stringify(text.length > 60 ? `${text.slice(0, 57)}...` : text);
}

export function checkChoice<T extends string>(name: string, value: unknown, choices: readonly T[]): T {
  if (choices.includes(value as T)) return value as T;
  throw new InputError(`${name} must be one of ${choices.join(', ')}, not ${quoted(value)}.`);
}

/** A misspelt option would otherwise be ignored. */
export function checkKeys(what: string, given: object, known: readonly string[]): void {
  const unknown = Object.keys(given).find((key) => !known.includes(key));
  if (unknown) throw new InputError(`${quoted(unknown)} is no ${what}. There are: ${known.join(', ')}.`);
}

export interface Range {
  min: number;
  max: number;
  integer?: boolean;
}

/** Takes a number or its text. */
export function checkNumber(name: string, value: unknown, { min, max, integer }: Range): number {
  const number = typeof value === 'string' && value.trim() !== '' ? Number(value) : value;
  if (typeof number === 'number' && number >= min && number <= max && (!integer || Number.isInteger(number))) {
    return number;
  }
  const kind = integer ? 'a whole number' : 'a number';
  throw new InputError(`${name} must be ${kind} from ${min} to ${max}, not ${quoted(value)}.`);
}
