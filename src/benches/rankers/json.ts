import * as v from 'valibot';
import type { Source } from '../../formats/bytes/source.ts';
import { wholeText } from '../../formats/bytes/text.ts';
import { InputError, messageOf } from '../../util/errors.ts';

/** Reads a JSON file that must fit a schema; `kind` says in an error what it should have been. */
export async function readJson<Schema extends v.GenericSchema>(
  source: Source,
  schema: Schema,
  kind: string,
): Promise<v.InferOutput<Schema>> {
  const text = await wholeText(source);
  try {
    return v.parse(schema, JSON.parse(text), { abortEarly: true });
  } catch (error) {
    const path = v.isValiError(error) ? v.getDotPath(error.issues[0]) : null;
    throw new InputError(`${source.name} is no valid ${kind}. ${path ? `At ${path}: ` : ''}${messageOf(error)}.`);
  }
}
