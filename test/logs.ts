import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll } from 'vitest';
import { tool } from '../bench/workload.ts';
import { readLog } from '../src/formats/read-log.ts';
import { blobSource } from '../src/formats/bytes/source.ts';
import { DEFAULT_SETTINGS } from '../src/benches/click-models/settings.ts';
import { buildLog } from '../src/log/builder.ts';
import { splitLog } from '../src/log/split.ts';
import { shared } from './shared.ts';

/** A folder that is removed when the test file is done. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'clicklab-'));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

export const sourceOf = (content, name = 'log') => blobSource(new Blob([content]), name);

export const split = (log, settings = {}) => splitLog(log, { ...DEFAULT_SETTINGS, ...settings }, { features: true });

/** All of a log as merged training sessions. */
export const whole = (log) => split(log, { testShare: 0 }).train;

export async function realSplit(name, labels = []) {
  const [files, testFiles, labelFiles] = [['train'], ['test'], labels].map((parts) =>
    parts.map((part) => sourceOf(readFileSync(shared(`data/clicks/${name}.${part}.tsv`)))),
  );
  return split((await readLog({ files, testFiles, labelFiles })).log);
}

export async function realLog(name, labels) {
  const [files, labelFiles] = [name, labels].map((own) => [sourceOf(readFileSync(shared(`data/clicks/${own}.tsv`)))]);
  return (await readLog({ files, labelFiles })).log;
}

/** From the independent generator. */
export function generate(folder, model, sessions, queries) {
  const truth = join(folder, 'truth.json');
  const args = ['--model', model, '--sessions', sessions, '--queries', queries, '--truth', truth].map(String);
  const text = execFileSync(process.execPath, [tool('make-log.mjs'), ...args], { maxBuffer: 1e9 });
  return { text, truth: JSON.parse(readFileSync(truth, 'utf8')) };
}

/** One query's sessions, each as ['abc', '010']: its documents and their clicks. */
export const logOf = (...rows) =>
  buildLog(
    rows.map(([documents, clicks, more]) => ({
      query: 'q',
      documents: [...documents],
      clicks: [...clicks].map(Number),
      ...more,
    })),
  );

export const CLI = fileURLToPath(new URL('../dist/node/cli.js', import.meta.url));
