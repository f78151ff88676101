import { execFileSync } from 'node:child_process';
import { closeSync, existsSync, mkdirSync, openSync, renameSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';

/** Benchmarks and tests run from the checkout's root. */
export const tool = (name) => resolve('bench/generators', name);

export const SCRATCH = join(tmpdir(), 'clicklab-bench');

/** Writes a generator's output, unless that was done before. */
function generated(name, generator, ...args) {
  const path = join(SCRATCH, `${name}.tsv`);
  if (existsSync(path)) return path;
  mkdirSync(SCRATCH, { recursive: true });
  const file = openSync(`${path}.part`, 'w');
  execFileSync(process.execPath, [tool(generator), ...args.map(String)], { stdio: ['ignore', file, 'inherit'] });
  closeSync(file);
  renameSync(`${path}.part`, path);
  return path;
}

/** The path of a simulated DBN log with 20 sessions per query, about 400 bytes per session. It is made once. */
export async function workload(sessions) {
  return generated(`independent-${sessions}`, 'make-log.mjs', '--sessions', sessions);
}

/** A simulated shop: a good ranker, rare queries, and 50,000 products that serve many of them. */
export async function shopWorkload(sessions) {
  return generated(`shop-${sessions}`, 'make-world.mjs', '--sessions', sessions, '--catalogue', 50_000);
}

/** A simulated shop with times and users, a row per result, and a ranking to test on it. */
export function liveWorkload(sessions) {
  const ranking = join(SCRATCH, `live-${sessions}.ranking.csv`);
  return {
    path: generated(`live-${sessions}`, 'make-live.mjs', '--sessions', sessions, '--ranking', ranking),
    ranking,
  };
}
