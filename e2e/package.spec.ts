import { execFileSync, execSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { get } from 'node:http';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from '@playwright/test';
import { hostileLog } from '../test/exports/hostile.ts';
import { finished } from './lab.ts';

const run = (command, cwd) => execSync(command, { cwd, encoding: 'utf8', stdio: 'pipe' }).trim();

const SOURCES = {
  tarball: (folder) => join(folder, run(`npm pack --silent --ignore-scripts --pack-destination "${folder}"`)),
  'git URL': () => `git+${pathToFileURL(process.cwd())}`,
};

for (const [name, sourceIn] of Object.entries(SOURCES)) {
  test(
    `installed from a ${name}, the command fits and serves, and the library is typed`,
    { tag: '@slow' },
    async ({ page }) => {
      test.skip(name === 'git URL' && !existsSync('.git'), 'skipped: this is no git checkout');
      test.setTimeout(420_000);
      const folder = await mkdtemp(join(tmpdir(), 'clicklab-'));
      const project = join(folder, 'project');
      mkdirSync(project);
      writeFileSync(join(project, 'package.json'), '{ "type": "module" }');
      writeFileSync(join(project, 'log.tsv'), hostileLog());
      run(`npm install --prefer-offline --no-audit "${sourceIn(folder)}"`, project);
      expect(
        JSON.parse(run('npx --no clicklab fit log.tsv --models dbn,pbm:quotient --json', project)).models,
      ).toHaveLength(2);

      const program = `import { fit, logOf } from 'click-model-lab';
      const { models } = await fit(logOf([{ query: 'q', documents: ['a'], clicks: [1] }]), { models: 'dctr', method: 'classic' });
      // @ts-expect-error The types are real, so a wrong field is caught.
      void models[0].nothing;
      console.log(String(models[0].predict({ query: 'q', documents: ['a'] }).click[0]));`;
      writeFileSync(join(project, 'use.ts'), program);
      run(
        `node "${join(process.cwd(), 'node_modules/typescript/bin/tsc')}" --strict --skipLibCheck --module nodenext --target es2023 use.ts`,
        project,
      );
      expect(Number(execFileSync(process.execPath, ['use.js'], { cwd: project }))).toBeCloseTo(2 / 3, 12);

      const server = spawn(join(project, 'node_modules/.bin/clicklab'), ['--port', '0', '--no-open']);
      try {
        const [address] = /http:\/\/127\.0\.0\.1:\d+\//.exec(String(await once(server.stdout, 'data')));
        await page.goto(`${address}#sample=verticals&models=pbm,dbn`);
        await finished(page);
      } finally {
        server.kill();
        await rm(folder, { recursive: true });
      }
    },
  );
}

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
