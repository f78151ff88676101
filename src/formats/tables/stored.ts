import * as v from 'valibot';
import { InputError } from '../../util/errors.ts';
import { isRecord } from './records.ts';

/** One of the JSON formats that the lab writes. */
export interface StoredFormat {
  format: string;
  /** The newest version. Every earlier one opens too. */
  version: number;
  /** Completes "It is no ...". */
  kind: string;
}

/** A file that is being opened. `name` starts each message. */
export class StoredFile {
  constructor(private readonly name: string) {}

  damaged(reason: string): InputError {
    return new InputError(`${this.name} is damaged: ${reason}.`);
  }

  foreign({ kind }: StoredFormat): InputError {
    return new InputError(`${this.name} is no ${kind}.`);
  }

  /** Refuses another format, and a version that this release does not know. */
  checkHead(json: unknown, expected: StoredFormat): void {
    if (!isRecord(json) || json.format !== expected.format) throw this.foreign(expected);
    const { version } = json;
    if (typeof version !== 'number' || !Number.isInteger(version) || version < 1)
      throw this.damaged('it has no version');
    if (version > expected.version) {
      throw new InputError(
        `${this.name} has format version ${version}, and this release opens up to ${expected.version}. Update Click Lab.`,
      );
    }
  }

  /** The value, if it fits the schema. */
  parse<Schema extends v.GenericSchema>(schema: Schema, json: unknown, line?: number): v.InferOutput<Schema> {
    const { success, output, issues } = v.safeParse(schema, json, { abortEarly: true });
    if (success) return output;
    const place = `${line ? `line ${line}, ` : ''}${v.getDotPath(issues[0]) ?? 'record'}`;
    throw this.damaged(`${place}: ${issues[0].message.slice(0, 200)}`);
  }

  /** Text as JSON. */
  json(text: string, line?: number): unknown {
    try {
      return JSON.parse(text);
    } catch (error) {
      throw this.damaged(line ? `line ${line} is no JSON` : `it is no valid JSON (${(error as Error).message})`);
    }
  }
}

/** Nine digits give back every float32. */
export function shortFloats(values: Float32Array): number[] {
  return Array.from(values, (value) => Number(value.toPrecision(9)));
}
