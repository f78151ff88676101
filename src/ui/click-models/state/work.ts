import type { FileSource, LogSource } from '../../../benches/click-models/workbench/source.ts';
import { identityOf } from '../../../store/identity.ts';
import type { Opened } from '../../kit/keeper.ts';
import { nameOf, type LabState } from './lab.ts';

/** What the browser's store keeps of the bench. */
export interface ClickWork {
  source?: LogSource;
  /** An opened model or experiment. */
  savedFile?: File;
  /** The files of a ranking that is being tested. */
  ranking?: File[];
}

function partsOf(source: FileSource): Opened<ClickWork>['identity'] {
  return [[...source.files, ...source.testFiles], source];
}

/** The start of the id of any work on this log, read in this way. None for a sample, or for unreadable files. */
export async function logIdOf(source: LogSource): Promise<string | undefined> {
  return 'files' in source ? identityOf(...partsOf(source)).catch(() => undefined) : undefined;
}

/** None if no file of the user's is open. */
export function workOf({ log, saved, ranking }: LabState): Opened<ClickWork> | undefined {
  const source = log?.source;
  const contents = { source, savedFile: saved?.file, ranking };
  const beside = [...(saved ? [saved.file] : []), ...(ranking ?? [])];
  if (!source || 'sample' in source)
    return beside.length ? { name: beside[0].name, contents, identity: [beside, contents] } : undefined;
  const further = beside.length ? [{ ...contents, source: undefined }] : [];
  return { name: nameOf(source), contents, identity: [...partsOf(source), ...further] };
}
