import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { chromium } from '@playwright/test';
import { launchOptions } from '../e2e/browser.mjs';

export const SIX_MODELS = 'cm,pbm,ubm,dcm,ccm,dbn';

const REPORT_PEAK = `data:text/javascript,process.on('exit', () => console.error(process.resourceUsage().maxRSS))`;

/** Runs the built command with --json, and measures its time and its peak resident memory. */
export function clicklab(...args) {
  const began = performance.now();
  const { status, stdout, stderr } = spawnSync(
    process.execPath,
    ['--import', REPORT_PEAK, 'dist/node/cli.js', ...args, '--json'],
    { encoding: 'utf8' },
  );
  if (status !== 0) throw new Error(stderr);
  const megabytes = (1024 * Number(stderr.trim().split('\n').at(-1))) / 1e6;
  return { ...JSON.parse(stdout), seconds: (performance.now() - began) / 1000, megabytes };
}

/** Serves the built lab, and gives a page and the lab's address. */
export async function withLab(task, { webgpu = false } = {}) {
  const server = spawn(process.execPath, ['dist/node/cli.js', 'serve', '--port', '0', '--no-open']);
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

/** Opens a log in the page and waits for the verdict. Returns the seconds that reading took, and all of it. */
export async function fitInPage(page, path) {
  const began = performance.now();
  await page.locator('input[type=file]').first().setInputFiles(path);
  // Playwright's locators would search the page on its main thread, which is being measured.
  const until = (selector, text) =>
    page.waitForFunction(
      ([selector, text]) =>
        document.querySelector('[role=alert]') || document.querySelector(selector)?.textContent.includes(text),
      [selector, text],
      { polling: 200 },
    );
  await until('.log-header', 'Sessions');
  const reading = (performance.now() - began) / 1000;
  await until('[data-testid=verdict]', 'predicts held-out');
  const [failure] = await page.getByRole('alert').allTextContents();
  if (failure) throw new Error(failure);
  return { reading, seconds: (performance.now() - began) / 1000 };
}
