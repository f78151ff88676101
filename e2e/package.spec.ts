import { execSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { get } from 'node:http';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { brotliCompressSync } from 'node:zlib';
import { test as base, expect } from '@playwright/test';
import { parquetWriteBuffer } from 'hyparquet-writer';
import { build } from 'vite';
import { licences } from '../scripts/licences.mjs';
import { hostileLog } from '../test/exports/hostile.ts';
import { finished } from './lab.ts';

const test = base.extend({
  // eslint-disable-next-line no-empty-pattern
  folder: async ({}, use) => {
    const folder = await mkdtemp(join(tmpdir(), 'clicklab-'));
    await use(folder);
    await rm(folder, { recursive: true });
  },
});

const run = (command, cwd) => execSync(command, { cwd, encoding: 'utf8', stdio: 'pipe' }).trim();

/** What a program prints. It must give no warning. */
function node(args, cwd) {
  const { status, stdout, stderr } = spawnSync(process.execPath, args, { cwd, encoding: 'utf8' });
  expect({ status, stderr }, stdout).toEqual({ status: 0, stderr: '' });
  return stdout.trim();
}

function checkSizeAndLicences(project) {
  const modules = join(project, 'node_modules');
  expect(readdirSync(modules).filter((name) => !name.startsWith('.'))).toEqual(['click-model-lab']);
  const sizes = readdirSync(modules, { recursive: true }).map((name) => statSync(join(modules, name)).size);
  expect(sizes.reduce((sum, size) => sum + size)).toBeLessThan(40e6);

  const [ofNode, ofSite] = ['node', 'site'].map((part) =>
    readFileSync(join(modules, 'click-model-lab/dist', part, 'third-party-licences.txt'), 'utf8'),
  );
  for (const text of [ofNode, ofSite]) {
    // On the site, only workers import zstddec. TensorFlow.js ships no licence file, and XNNPACK is in its WebAssembly.
    for (const name of ['zstddec', '@tensorflow/tfjs-core', 'assemblyscript']) expect(text).toContain(`\n${name} `);
    for (const words of ['Matthew Holt', 'Version 2.0, January 2004', 'XNNPACK']) expect(text).toContain(words);
  }
  expect([ofNode, ofSite].map((text) => text.includes('\nrecharts '))).toEqual([false, true]);
}

/** One use of each bundled package, and of each thread. */
function checkCommands(project) {
  const json = (line) => JSON.parse(run(`node node_modules/.bin/clicklab ${line} --json`, project));
  const write = (name, content) => writeFileSync(join(project, name), content);
  const columns = { search_id: [1, 1], query: ['q', 'q'], doc_id: ['a', 'b'], position: [1, 2], clicked: [1, 0] };
  const columnData = Object.entries(columns).map(([name, data]) => ({ name, data }));
  const compressors = { BROTLI: brotliCompressSync };
  write('log.parquet', Buffer.from(parquetWriteBuffer({ columnData, codec: 'BROTLI', compressors })));
  expect(json('inspect log.parquet').sessions).toBe(1);

  const [plain, ...packed] = ['formats/results.csv', 'formats/results.xlsx', 'packed/results.csv.zst'].map(
    (name) => json(`inspect "${resolve('test/fixtures', name)}"`).sessions,
  );
  expect(packed).toEqual([plain, plain]);

  const table = (queries) =>
    `${Object.keys(columns)}\n${queries.map((query, at) => `${at},${query},a,1,1\n${at},${query},b,2,0\n`).join('')}`;
  const russian = ['красная кружка', 'настольная лампа', 'детские игрушки', 'подарок на день рождения'];
  const windows1251 = [...table(russian)].map((char) => char.charCodeAt(0) - (char >= 'а' ? 0x350 : 0));
  write('russian.csv', Buffer.from(windows1251));
  expect(JSON.stringify(json('inspect russian.csv'))).toMatch(/windows-1251/i);

  // Threads read from 8 MB on.
  write('large.csv', table(Array(50_000).fill('q'.repeat(100))));
  expect(json('inspect large.csv').sessions).toBe(50_000);

  expect(json('fit log.tsv --models pbm --method gradient --iterations 2').models).toHaveLength(1);
  const ranker = json('rank --sample --algorithm naive --ranker deep --hidden 4 --steps 2 --batch 8');
  expect(ranker.metrics['ndcg@10']).toBeGreaterThan(0);
  const rows = Array.from({ length: 200 }, (_, k) => `u${k % 20}\ti${(k * 7) % 23}\t5\t${k}`);
  write('u.data', rows.join('\n'));
  const recommender = json('recommend u.data --model bert4rec --epochs 1 --factors 4 --repeats 2 --threads 2');
  expect(recommender.configurations[0].repeats).toBe(2);
}

async function checkLibraryBesideOthers(project, elsewhere) {
  const gradient = `import { fit, readLog } from 'click-model-lab';
    export const gradient = async () => {
      const log = await readLog(${JSON.stringify(hostileLog())});
      return (await fit(log, { models: 'pbm', method: 'gradient', iterations: 2 })).models[0].parameters.examination;
    };`;
  writeFileSync(join(project, 'gradient.js'), gradient);
  const beside = `import tf from '${import.meta.resolve('@tensorflow/tfjs')}';
    import { gradient } from './gradient.js';
    tf.env().set('IS_TEST', true); // Or it advertises tfjs-node.
    await tf.setBackend('cpu');
    const own = tf.tensor([1, 2]);
    const state = () => [tf.getBackend(), tf.env().get('PROD'), tf.memory().numTensors, process.eventNames()];
    const before = state();
    const examination = await gradient();
    console.log(JSON.stringify({ before, after: state(), examination, sum: own.sum().arraySync() }));`;
  writeFileSync(join(project, 'beside.js'), beside);
  const { before, after, examination, sum } = JSON.parse(node(['beside.js'], project));
  expect([after, sum]).toEqual([before, 3]);
  expect(examination).toHaveLength(4);

  for (const [format, entryFileNames] of Object.entries({ es: 'app.mjs', cjs: 'app.cjs' })) {
    await build({
      root: project,
      configFile: false,
      logLevel: 'error',
      ssr: { noExternal: true },
      build: { ssr: 'gradient.js', outDir: elsewhere, rolldownOptions: { output: { format, entryFileNames } } },
    });
    const program = `import('./${entryFileNames}').then((app) => app.gradient()).then(JSON.stringify).then(console.log)`;
    expect(JSON.parse(node(['--eval', program], elsewhere))).toEqual(examination);
  }
}

/** Opens the lab that a process serves, and stops the process with its children. */
async function checkServer(page, command, args, cwd) {
  const server = spawn(command, [...args, '--port', '0', '--no-open'], { cwd, detached: true });
  let printed = '';
  for (const stream of [server.stdout, server.stderr]) stream.on('data', (data) => (printed += data));
  const address = () => /http:\/\/127\.0\.0\.1:\d+\//.exec(printed)?.[0];
  try {
    await expect.poll(() => address() ?? server.exitCode, { timeout: 400_000 }).not.toBeNull();
    expect(address(), printed).toBeDefined();
    await page.goto(`${address()}#sample=verticals&models=pbm,dbn`);
    await finished(page);
  } finally {
    if (server.exitCode === null) process.kill(-server.pid);
  }
}

const SOURCES = {
  tarball: (folder) => join(folder, run(`npm pack --silent --ignore-scripts --pack-destination "${folder}"`)),
  'git URL': () => `git+${pathToFileURL(process.cwd())}`,
};

for (const [name, sourceIn] of Object.entries(SOURCES)) {
  test(
    `installed from a ${name}, the package is small, the command fits and serves, and the library is typed`,
    { tag: '@slow' },
    async ({ page, folder }) => {
      test.skip(name === 'git URL' && !existsSync('.git'), 'skipped: this is no git checkout');
      test.setTimeout(420_000);
      const project = join(folder, 'project');
      mkdirSync(project);
      writeFileSync(join(project, 'package.json'), '{ "type": "module" }');
      writeFileSync(join(project, 'log.tsv'), hostileLog());
      run(`npm install --prefer-offline --no-audit "${sourceIn(folder)}"`, project);
      checkSizeAndLicences(project);
      expect(
        JSON.parse(run('npx --no clicklab fit log.tsv --models dbn,pbm:quotient --json', project)).models,
      ).toHaveLength(2);

      const program = `import { fit, logOf } from 'click-model-lab';
      const { models } = await fit(logOf([{ query: 'q', documents: ['a'], clicks: [1] }]), { models: 'dctr', method: 'classic' });
      // @ts-expect-error The types are real, so a wrong field is caught.
      void models[0].nothing;
      console.log(String(models[0].predict({ query: 'q', documents: ['a'] }).click[0]));`;
      writeFileSync(join(project, 'use.ts'), program);
      const strict = '--strict --module nodenext --target es2023 use.ts'.split(' ');
      node([resolve('node_modules/typescript/bin/tsc'), ...strict], project);
      expect(Number(node(['use.js'], project))).toBeCloseTo(2 / 3, 12);

      if (name === 'tarball') {
        checkCommands(project);
        await checkLibraryBesideOthers(project, join(folder, 'bundled'));
      }
      await checkServer(page, join(project, 'node_modules/.bin/clicklab'), []);
    },
  );
}

test(
  'a first npm start installs no test tools, and they come when needed',
  { tag: '@slow' },
  async ({ page, folder }) => {
    test.skip(!existsSync('.git'), 'skipped: this is no git checkout');
    test.setTimeout(600_000);
    for (const file of run('git ls-files').split('\n').filter(existsSync)) cpSync(file, join(folder, file));
    const tools = ['@duckdb/node-api', '@playwright/test', '@sparticuz/chromium', 'eslint', 'typescript', 'vitest'];
    await checkServer(page, 'npm', ['start', '--prefer-offline', '--'], folder);
    expect(tools.filter((name) => existsSync(join(folder, 'node_modules', name)))).toEqual([]);
    // Without a path there is no npm, so a set-up that wants to install fails at once.
    const installs = (...flags) =>
      spawnSync(process.execPath, ['scripts/setup.mjs', ...flags], {
        cwd: folder,
        env: { PATH: folder },
      }).stderr.includes('npm ci');
    expect([installs('--app'), installs()]).toEqual([false, true]);
  },
);

test('the build fails on a bundled package without a licence', async ({ folder }) => {
  const bare = join(folder, 'node_modules/bare');
  mkdirSync(bare, { recursive: true });
  writeFileSync(join(bare, 'package.json'), '{ "name": "bare", "license": "MIT" }');
  writeFileSync(join(bare, 'index.js'), 'console.log(1);');
  writeFileSync(join(folder, 'index.html'), '<script type="module">import "bare";</script>');
  await expect(
    build({ root: folder, configFile: false, logLevel: 'silent', plugins: [licences().main] }),
  ).rejects.toThrow('bare is bundled, but has no licence file');
});

test('the server gives out the built files alone, under a strict policy', async ({ baseURL }) => {
  const { hostname, port } = new URL(baseURL);
  const request = async (path) => (await once(get({ hostname, port, path }), 'response'))[0].resume();
  expect((await request('/')).headers['content-security-policy']).toContain("default-src 'none'");
  for (const path of ['/../node/cli.js', '/%2e%2e/node/cli.js', '/assets', '/package.json'])
    expect((await request(path)).statusCode).toBe(404);
});

test('the built site works under a sub-path of a plain host', async ({ page }) => {
  const prefix = '/courses/ir/lab/';
  await page.context().route('**/*', (route) => {
    const { pathname } = new URL(route.request().url());
    return pathname.startsWith(prefix)
      ? route.fulfill({ path: join('dist/site', pathname.slice(prefix.length) || 'index.html') })
      : route.abort();
  });
  await page.goto(`${prefix}#sample=verticals&models=pbm,dbn&method=gradient&iterations=2`);
  await finished(page);
  expect(await page.locator('.brand img').evaluate((image) => image.naturalWidth)).toBeGreaterThan(0);
  await expect(page.locator('meta[http-equiv=Content-Security-Policy]')).toHaveCount(1);
});
