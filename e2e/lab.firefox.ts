import { execFile } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { promisify } from 'node:util';
import { gunzipSync } from 'node:zlib';
import { test as base, expect } from '@playwright/test';
import puppeteer from 'puppeteer-core';
import { CATALOGUE } from '../src/models/catalogue/index.ts';
import { firefoxOptions } from './browser.mjs';
import { cachedReleases, FAULTS, startHost } from './host.ts';
import { VIEWS } from './views.ts';

const SHOP = resolve('public/example/searches.csv.gz');

/** A Puppeteer page in a new profile. Every test fails on an uncaught or logged error. */
const test = base.extend({
  // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern.
  tab: async ({}, use) => {
    const browser = await puppeteer.launch({ ...firefoxOptions(), defaultViewport: { width: 1440, height: 900 } });
    const tab = await browser.newPage();
    tab.setDefaultTimeout(60_000);
    const faults = [];
    tab.on('console', (message) => message.type() === 'error' && faults.push(message.text()));
    tab.on('pageerror', (error) => faults.push(String(error)));
    await use(tab);
    await browser.close();
    expect(faults).toEqual([]);
  },
});

const textOf = (tab, selector) => tab.$$eval(selector, (all) => all.map(({ textContent }) => textContent).join('\n'));
const expectText = (tab, selector, pattern, timeout) =>
  expect.poll(() => textOf(tab, selector), { intervals: [200], timeout }).toMatch(pattern);
const finished = (tab) => expectText(tab, '[data-testid=verdict]', / best|only model/, 160_000);
const pick = async (tab, file) => (await tab.waitForSelector('input[type=file]')).uploadFile(file);

async function fitByCommand(file, settings = {}) {
  const flags = Object.entries(settings).flatMap(([name, value]) => [`--${name}`, value]);
  const { stdout } = await promisify(execFile)(process.execPath, ['dist/node/cli.js', 'fit', file, '--json', ...flags]);
  return JSON.parse(stdout);
}

/** The comparison must have the command's models, each with its log-likelihood and perplexity. */
async function expectFigures(tab, { models }, tolerance) {
  const table = await tab.waitForSelector('::-p-aria([name="Model comparison"][role="table"])');
  const rows = await table.$$eval('tbody tr', (all) =>
    all.map((row) => [...row.children].map((cell) => cell.textContent.trim())),
  );
  expect(rows.map(([label]) => label).sort()).toEqual(models.map(({ label }) => label).sort());
  for (const { label, logLikelihood, perplexity } of models) {
    const [, ...cells] = rows.find(([head]) => head === label);
    for (const [column, expected] of [logLikelihood, perplexity].entries())
      expect(Math.abs(Number(cells[column]) - expected), `${label} ${cells}`).toBeLessThan(tolerance);
  }
}

/** Follows each link of a bar, and calls `visit` with its name. */
async function eachLink(tab, bar, visit) {
  const links = `nav[aria-label="${bar}"] a`;
  for (const name of (await textOf(tab, links)).split('\n').filter(Boolean)) {
    await tab.locator(`${links}::-p-text("${name}")`).click();
    await expectText(tab, `${links}[aria-current]`, name);
    await visit(name);
  }
}

test("a picked log gives the command's figures, shows in every view, and comes back on a reload", async ({
  tab,
  baseURL,
}) => {
  await tab.goto(`${baseURL}#backend=cpu`);
  await pick(tab, SHOP);
  const [expected] = await Promise.all([fitByCommand(SHOP), finished(tab)]);
  await expectText(tab, '.findings [data-testid=fixes]', /\d/);
  await expectFigures(tab, expected, 1e-5);

  await expectText(tab, 'main', 'are kept in this browser');
  await tab.reload();
  await finished(tab);
  await expectText(tab, 'h1', 'searches.csv.gz');
  await expectFigures(tab, expected, 1e-5);

  const seen = [];
  const look = async (name) => {
    await tab.waitForSelector('main .progress', { hidden: true });
    expect(await textOf(tab, '[role=alert]'), name).toBe('');
    seen.push(name);
  };
  await eachLink(tab, 'Views', (name) => look(name).then(() => eachLink(tab, 'Within this view', look)));
  expect(seen).toEqual(expect.arrayContaining(VIEWS));
});

test('rankers and recommenders train', async ({ tab, baseURL }) => {
  await tab.goto(
    `${baseURL}#bench=rankers&rank-steps=300&rank-seeds=1&rank-algorithms=naive,ipw&rank-experiment=50000`,
  );
  await expectText(tab, '.verdict', 'IPW does best');
  await tab.goto('about:blank');
  await tab.goto(`${baseURL}#bench=recommenders&rec-ebpr-epochs=2&rec-ebpr-factors=8&rec-ebpr-models=bpr,ebpr`);
  await expectText(tab, '.verdict', 'ranks held-out items best');
});

test('a new release takes over, the old one is deleted, and the lab opens behind a bad gateway', async ({ tab }) => {
  const host = await startHost();
  const expectCached = (release) => expect.poll(() => tab.evaluate(cachedReleases)).toEqual([release]);
  try {
    await tab.goto(host.url);
    await expectCached('release1');
    host.release = 'release2';
    await tab.reload();
    await expectText(tab, 'main', 'A new release of Click Lab is ready');
    host.fault = FAULTS['bad gateway'];
    await tab.reload();
    expect(await tab.title()).toBe('release2 Click Lab');
    await expectCached('release2');
  } finally {
    host.stop();
  }
});

/** The shop's first searches, with intents and vertical results so that every model has something to learn. */
function smallLog(path) {
  const [header, ...rows] = String(gunzipSync(readFileSync(SHOP))).split('\n', 2001);
  const extended = rows.map((row) => {
    const [, , , query, , product] = row.split(',');
    return `${row},${0.2 * (1 + (query.length % 4))},${Number(product.slice(1) % 4 === 0)}`;
  });
  writeFileSync(path, [`${header},intent,vertical`, ...extended].join('\n'));
  return path;
}

const TABLES = [...CATALOGUE.map(({ id }) => id).filter((id) => id !== 'two-tower'), 'pbm+dbn', 'dbn:hashed'].join(',');

// A shader is written for each structure of model and each way of counting.
for (const settings of [
  { method: 'em', iterations: '6', models: TABLES },
  { method: 'classic', iterations: '2', models: TABLES },
  { method: 'gradient', iterations: '1', models: 'pbm,two-tower,dbn:cross,ccm:quotient' },
]) {
  test(`the shaders compile and agree with the command under method=${settings.method}`, async ({
    tab,
    baseURL,
  }, info) => {
    const all = { ...settings, 'page-size': '3' };
    await tab.goto(`${baseURL}#${new URLSearchParams({ ...all, backend: 'webgpu' })}`);
    const hasAdapter = await tab.evaluate(async () => Boolean(await navigator.gpu?.requestAdapter()));
    expect(hasAdapter, 'Firefox needs a WebGPU adapter. On Debian, install mesa-vulkan-drivers.').toBe(true);
    const file = smallLog(info.outputPath('log.csv'));
    await pick(tab, file);
    const [expected] = await Promise.all([fitByCommand(file, all), finished(tab)]);
    // A shader that does not compile sends the fit to the CPU, whose figures would agree.
    const backends = await tab.$$eval('[data-backend]', (cells) => cells.map(({ dataset }) => dataset.backend));
    expect(backends, await textOf(tab, '[data-testid=backend], .notice')).toEqual(expected.models.map(() => 'webgpu'));
    await expectFigures(tab, expected, 1e-4);
  });
}
