import { InputError, quoted } from '../../util/errors.ts';
import { counted } from '../../util/text.ts';
import { seekable } from './compression.ts';
import { percentDecoded } from './encoding.ts';
import type { Source } from './source.ts';
import { forEachLine } from './text.ts';

// A Delta table's folder keeps the Parquet files of earlier versions. Its log says which ones are current.

export const DELTA_LOG = '_delta_log';

const IN_LOG = /(?<=^|\/)_delta_log\//;
const COMMIT = /(?:^|\/)_delta_log\/(\d{20})\.(json|checkpoint\.parquet)$/;
/** What a table's writers make, unlike a file of titles that was put beside them. */
const OF_TABLE = /^_|\.(parquet|bin)$/;
/** Those that change nothing here, or whose use is seen in the actions. */
const KNOWN_FEATURE =
  /^(columnMapping|deletionVectors|timestampNtz|typeWidening|v2Checkpoint|vacuumProtocolCheck|variant\w+)(-preview)?$/;

interface Action {
  add?: { path: string; deletionVector?: unknown };
  remove?: { path: string };
  metaData?: { partitionColumns?: string[]; configuration?: Record<string, string> };
  protocol?: { minReaderVersion: number; readerFeatures?: string[] };
  sidecar?: unknown;
}

function refusal(reason: string): InputError {
  return new InputError(`This Delta table ${reason}. Export it as plain Parquet, and read that.`);
}

async function actionsIn(packed: Source): Promise<Action[]> {
  try {
    if (packed.name.endsWith('.json')) {
      const actions: Action[] = [];
      await forEachLine(packed, (line) => actions.push({ ...JSON.parse(line) }));
      return actions;
    }
    const [{ parquetReadObjects }, { size, slice }] = await Promise.all([import('hyparquet'), seekable(packed)]);
    const file = { byteLength: size, slice: (start: number, end = size) => slice(start, end) };
    return (await parquetReadObjects({ file })) as Action[];
  } catch {
    throw refusal(`has a log whose file ${quoted(packed.name.split('/').at(-1)!)} cannot be read`);
  }
}

/** The files that lead to the latest version: every commit or, once the first are cleaned up, those from a checkpoint on. */
function historyIn(log: readonly Source[]): Source[] {
  const [commits, checkpoints] = [new Map<number, Source>(), new Map<number, Source>()];
  let latest = 0;
  for (const file of log) {
    const [, version, kind] = COMMIT.exec(file.name) ?? [];
    if (!kind) continue;
    (kind === 'json' ? commits : checkpoints).set(Number(version), file);
    latest = Math.max(latest, Number(version));
  }
  let first = latest + 1;
  while (commits.has(first - 1)) first--;
  const from = (version: number): Source[] =>
    Array.from({ length: latest + 1 - version }, (_, at) => commits.get(version + at)!);
  if (!first) return from(0);
  const start = Math.max(...checkpoints.keys());
  if (start >= first - 1) return [checkpoints.get(start)!, ...from(start + 1)];
  throw refusal(`lacks version ${first - 1} in its log, and has no later checkpoint in a single file`);
}

/** The paths of the files of the latest version, from the table's folder. */
export async function currentPaths(log: readonly Source[]): Promise<Set<string>> {
  const files = new Map<string, Action['add']>();
  let { metaData, protocol }: Action = {};
  for (const file of historyIn(log)) {
    const actions = await actionsIn(file);
    // A commit has no order, and may replace a file by itself.
    for (const { remove } of actions) if (remove) files.delete(percentDecoded(String(remove.path)));
    for (const action of actions) {
      if (action.add) files.set(percentDecoded(String(action.add.path)), action.add);
      if (action.sidecar) throw refusal('has a checkpoint in several files');
      metaData = action.metaData ?? metaData;
      protocol = action.protocol ?? protocol;
    }
  }
  const unknown = protocol?.readerFeatures?.find((feature) => !KNOWN_FEATURE.test(feature));
  if (unknown) throw refusal(`needs a reader with the feature ${quoted(unknown)}`);
  if (!protocol || protocol.minReaderVersion > 3) throw refusal('is in an unknown version of the format');
  if (/name|id/i.test(metaData?.configuration?.['delta.columnMapping.mode'] ?? ''))
    throw refusal('has column mapping, so its files do not name their columns');
  for (const [path, add] of files) {
    if (add?.deletionVector) throw refusal('has deletion vectors, so its files still hold deleted rows');
    const lost = metaData?.partitionColumns?.find((column) => !percentDecoded(`/${path}`).includes(`/${column}=`));
    if (lost) throw refusal(`keeps the column ${quoted(lost)} in its log alone`);
  }
  if (!files.size) throw new InputError('The latest version of this Delta table is empty.');
  return new Set(files.keys());
}

/** The files of folders or of an archive, without the log and the old files of each Delta table among them. */
export async function withoutDeltaHistory<File extends Source>(files: readonly File[]): Promise<File[]> {
  const roots = new Set(files.flatMap(({ name }) => (IN_LOG.test(name) ? name.split(IN_LOG)[0] : [])));
  const old = new Set<Source>();
  const seen = new Set<Source>();
  // A table may lie in the folder of another.
  for (const root of [...roots].sort((a, b) => b.length - a.length)) {
    const own = files.filter((file) => file.name.startsWith(root) && !seen.has(file));
    const current = await currentPaths(own);
    const missing = new Set(current);
    for (const file of own) {
      const path = file.name.slice(root.length);
      if (!current.has(path) && OF_TABLE.test(path)) old.add(file);
      missing.delete(path);
      seen.add(file);
    }
    if (missing.size)
      throw refusal(`lacks ${counted(missing.size, 'file')} of its latest version, such as ${quoted([...missing][0])}`);
  }
  return files.filter((file) => !old.has(file));
}
