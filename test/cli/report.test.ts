import { spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { logOf, report } from '../../src/library/index.ts';
import { EXAMPLE } from '../decisions/shop.ts';
import { CLI, scratchFolder } from '../logs.ts';

const folder = scratchFolder();
const shell = (script, cwd = folder) =>
  spawnSync('sh', ['-ec', `clicklab() { "$NODE" "$CLI" "$@"; }\n${script}`], {
    cwd,
    encoding: 'utf8',
    env: { ...process.env, NODE: process.execPath, CLI },
  });
const unescaped = (markup) => markup.replace(/&#(\d+);/g, (_, code) => String.fromCharCode(code));

test('the commands of the walk-through run, and print what it shows', () => {
  const page = readFileSync(new URL('../../docs/walk-through.md', import.meta.url), 'utf8');
  const steps = [...page.matchAll(/```sh\n(clicklab [^`]+)```(?:\n\n```text\n([^`]+)```)?/g)];
  expect(steps.length).toBeGreaterThanOrEqual(5);
  const own = join(folder, 'example');
  mkdirSync(own);
  cpSync(EXAMPLE, own, { recursive: true });
  for (const [, commands, shown = ''] of steps) {
    const { status, stdout, stderr } = shell(commands, own);
    expect(status, stderr).toBe(0);
    for (const line of shown.split('\n')) expect(stdout.replaceAll('\u00a0', ' ')).toContain(line);
  }
  expect(readFileSync(join(own, 'report.html'), 'utf8')).toMatch(
    /Heath linen chair.*more clicks than the logged one.*By device/s,
  );
});

test('the command in a report repeats it, whatever the files and columns are called', () => {
  const rows = Array.from({ length: 300 }, (_, s) =>
    ['a', 'b', 'c'].map(
      (_, k) =>
        `${s};it's;${'abc'[(k + s) % 3]};${k};${+((s * 7 + k) % (2 + 3 * k) === 0)};${s % 5 ? 'app' : '$(web)'}\n`,
    ),
  );
  writeFileSync(join(folder, "my log's.csv"), `s;the term;d;r;c;from\n${rows.flat().join('')}`);
  const columns = '--session-column s --query-column "the term" --document-column d --rank-column r --click-column c';
  const first = shell(
    `clicklab report "my log's.csv" ${columns} --where 'from!=$(web)' --first-rank 0 --models pbm,dbn --seed 5 --drop-clickless --grid-columns 2`,
  );
  expect(first.status, first.stderr).toBe(0);
  const again = shell(unescaped(/<pre id="command">(.*?)<\/pre>/s.exec(first.stdout)[1]));
  expect(again.status, again.stderr).toBe(0);
  expect(readFileSync(join(folder, 'report.html'), 'utf8')).toBe(first.stdout);
});

test('users’ text stays text in a report, which needs no other file', async () => {
  const hostile = '</td><script>alert("&")</script><img src=x>';
  const sessions = [
    ['a', hostile],
    [hostile, 'a'],
  ].flatMap((documents, moved) =>
    [
      [0, 0],
      [1, 0],
      [0, 1],
    ].map((clicks) => {
      const count = clicks.includes(1) ? (documents[clicks.indexOf(1)] === hostile ? 400 : 50) / (1 + clicks[1]) : 500;
      return { query: hostile, documents, clicks, count: moved ? count : 4 * count };
    }),
  );
  const page = await report(logOf(sessions), { name: hostile, models: 'pbm' });
  expect(page).not.toMatch(/<(script|img|link)|url\(|https?:/);
  // In the title, the heading, the finding, and the table's query and document.
  expect(unescaped(page).split(hostile).length - 1).toBe(5);
});
