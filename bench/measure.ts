import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { chromium } from '@playwright/test';
import { launchOptions } from '../e2e/browser.mjs';

export const SIX_MODELS = 'cm,pbm,ubm,dcm,ccm,dbn';

export const CLI = 'dist/node/cli.js';

const REPORT_PEAK = `data:text/javascript,process.on('exit', () => console.error(process.resourceUsage().maxRSS))`;

/** Runs the built command with --json, and measures its time and its peak resident memory. */
export const clicklab = (...args) => commandAt(CLI, args);

export function commandAt(cli, args, env = {}) {
  const began = performance.now();
  const { status, stdout, stderr } = spawnSync(process.execPath, ['--import', REPORT_PEAK, cli, ...args, '--json'], {
    encoding: 'utf8',
    env: { ...process.env, ...env },
  });
  if (status !== 0) throw new Error(stderr);
  const megabytes = (1024 * Number(stderr.trim().split('\n').at(-1))) / 1e6;
  return { ...JSON.parse(stdout), seconds: (performance.now() - began) / 1000, megabytes };
}

/** Serves the built lab, and gives a page and the lab's address. */
export async function withLab(task, { webgpu = false, cli = CLI } = {}) {
  const server = spawn(process.execPath, [cli, 'serve', '--port', '0', '--no-open']);
  const browser = await chromium.launch(await launchOptions({ webgpu }));
  try {
    const [address] = /http:\S+/.exec(String(await once(server.stdout, 'data')));
    const page = await browser.newPage({ viewport: { width: 1440, height: 900 }, serviceWorkers: 'block' });
    page.setDefaultTimeout(30 * 60_000);
    return await task(page, address);
  } finally {
    await browser.close();
    server.kill();
  }
}

/** Opens a log in the page and waits for the verdict. Returns the seconds until it is read, the first score, and the end. */
export async function fitInPage(page, path) {
  const began = performance.now();
  await page.locator('input[type=file]').first().setInputFiles(path);
  // Playwright's locators would search the page on its main thread, which is being measured.
  const until = (selector, text) =>
    page.waitForFunction(
      ([selector, text]) =>
        document.querySelector('[role=alert]') || text.test(document.querySelector(selector)?.textContent),
      [selector, text],
      { polling: 200 },
    );
  await until('.log-header', /Sessions/);
  const reading = (performance.now() - began) / 1000;
  await until('[data-testid=verdict]', /is ahead|predicts held-out/);
  const firstRow = (performance.now() - began) / 1000;
  await until('[data-testid=verdict]', /predicts held-out/);
  const [failure] = await page.getByRole('alert').allTextContents();
  if (failure) throw new Error(failure);
  return { reading, firstRow, seconds: (performance.now() - began) / 1000 };
}

/** Starts to note the main thread's tasks of over 50 ms. Returns a function that gives those since its last call. */
export async function watchLongTasks(page) {
  await page.evaluate(() => {
    window.longTasks = [];
    new PerformanceObserver((list) =>
      window.longTasks.push(...list.getEntries().map(({ duration }) => duration)),
    ).observe({ type: 'longtask' });
  });
  return () => page.evaluate(() => window.longTasks.splice(0));
}

/** The peak resident memory of the process that holds the tab and its workers. NaN where there is no /proc. */
export async function tabMegabytes(page) {
  const session = await page.context().browser().newBrowserCDPSession();
  const { processInfo } = await session.send('SystemInfo.getProcessInfo');
  const peaks = processInfo
    .filter(({ type }) => type === 'renderer')
    .map(({ id }) => `/proc/${id}/status`)
    .map((path) => (existsSync(path) ? Number(/VmHWM:\s*(\d+)/.exec(readFileSync(path, 'utf8'))[1]) : NaN));
  return (1024 * Math.max(...peaks)) / 1e6;
}
