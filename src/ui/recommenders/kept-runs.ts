import { openDB, type IDBPDatabase } from 'idb';
import { identityOf, mergedRuns, parseRuns, storedRuns, type Run } from '../../benches/recommenders/runs.ts';
import { messageOf } from '../../util/errors.ts';
import { counted } from '../../util/text.ts';
import { Store } from '../kit/store.ts';

/** Each record is a table of one run, in the format of the exported file. */
const RUNS = 'runs';

export const keptRuns = new Store<{ runs: Run[]; warning?: string }>({ runs: [] });

/** If the browser has no store, the table lasts as long as the page. */
async function withStore(task: (database: IDBPDatabase) => Promise<unknown>): Promise<void> {
  try {
    const database = await openDB('clicklab-recommenders', 1, { upgrade: (fresh) => fresh.createObjectStore(RUNS) });
    await task(database).finally(() => database.close());
  } catch (error) {
    keptRuns.set({ warning: `This browser cannot keep runs (${messageOf(error)}). Export them before you leave.` });
  }
}

function runsIn(record: unknown): Run[] {
  try {
    return parseRuns(record);
  } catch {
    return [];
  }
}

/** A record that cannot be read, such as one from a later release, is left as it is. */
export function loadRuns(): Promise<void> {
  return withStore(async (database) => {
    const records = (await database.getAll(RUNS)).map(runsIn);
    const unread = records.filter(({ length }) => !length).length;
    keptRuns.set({ runs: mergedRuns(records.flat(), keptRuns.state.runs) });
    if (unread) keptRuns.set({ warning: `${counted(unread, 'kept run')} cannot be read by this release.` });
  });
}

export function keepRuns(runs: Run[]): Promise<void> {
  keptRuns.set({ runs: mergedRuns(keptRuns.state.runs, runs) });
  return withStore((database) =>
    Promise.all(runs.map((run) => database.put(RUNS, storedRuns([run]), identityOf(run)))),
  );
}

export function deleteRuns(identities: readonly string[]): Promise<void> {
  const isDoomed = (run: Run): boolean => identities.includes(identityOf(run));
  keptRuns.set({ runs: keptRuns.state.runs.filter((run) => !isDoomed(run)) });
  return withStore(async (database) => {
    // By content, since a key from an earlier release may lack a setting that was added since.
    for await (const cursor of database.transaction(RUNS, 'readwrite').store) {
      if (runsIn(cursor.value).some(isDoomed)) await cursor.delete();
    }
  });
}
