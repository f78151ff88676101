import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';

const NAMES = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable', 'chrome', 'chrome.exe'];
const USUAL_PLACES = [
  '/Applications/Google Chrome.app/Contents/MacOS/Google Chrome',
  'C:\\Program Files\\Google\\Chrome\\Application\\chrome.exe',
];

function find(names, usualPlaces) {
  const folders = (process.env.PATH ?? '').split(delimiter);
  const onPath = names.flatMap((name) => folders.map((folder) => join(folder, name)));
  return [...onPath, ...usualPlaces].find((path) => existsSync(path));
}

async function findBrowser() {
  if (process.env.CLICKLAB_BROWSER) return process.env.CLICKLAB_BROWSER;
  const found = find(NAMES, USUAL_PLACES);
  if (found) return found;
  if (process.platform !== 'linux') throw new Error('No Chrome or Chromium found. Set CLICKLAB_BROWSER to its path.');
  const { default: packaged } = await import('@sparticuz/chromium');
  return packaged.executablePath();
}

/** Without the flag, headless Chromium has no WebGPU adapter; with it, a software one. */
export async function launchOptions({ webgpu = false } = {}) {
  return { executablePath: await findBrowser(), args: webgpu ? ['--enable-unsafe-webgpu'] : [] };
}

/** For Puppeteer. On Linux, Firefox keeps WebGPU behind these preferences. */
export function firefoxOptions() {
  const executablePath =
    process.env.CLICKLAB_FIREFOX ??
    find(
      ['firefox-esr', 'firefox'],
      ['/Applications/Firefox.app/Contents/MacOS/firefox', 'C:\\Program Files\\Mozilla Firefox\\firefox.exe'],
    );
  if (!executablePath) throw new Error('No Firefox found. Set CLICKLAB_FIREFOX to its path.');
  const extraPrefsFirefox = { 'dom.webgpu.enabled': true, 'gfx.webgpu.ignore-blocklist': true };
  return { browser: 'firefox', executablePath, extraPrefsFirefox };
}
