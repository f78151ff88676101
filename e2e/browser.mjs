import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';

const NAMES = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable', 'chrome', 'chrome.exe'];
const USUAL_PLACES = [
  '/Applications/Google Chrome.app/Contents/MacOS/Google Chrome',
  'C:\\Program Files\\Google\\Chrome\\Application\\chrome.exe',
];

async function findBrowser() {
  if (process.env.CLICKLAB_BROWSER) return process.env.CLICKLAB_BROWSER;
  const folders = (process.env.PATH ?? '').split(delimiter);
  const onPath = NAMES.flatMap((name) => folders.map((folder) => join(folder, name)));
  const found = [...onPath, ...USUAL_PLACES].find((path) => existsSync(path));
  if (found) return found;
  if (process.platform !== 'linux') throw new Error('No Chrome or Chromium found. Set CLICKLAB_BROWSER to its path.');
  const { default: packaged } = await import('@sparticuz/chromium');
  return packaged.executablePath();
}

/** Without the flag, headless Chromium has no WebGPU adapter; with it, a software one. */
export async function launchOptions({ webgpu = false } = {}) {
  return { executablePath: await findBrowser(), args: webgpu ? ['--enable-unsafe-webgpu'] : [] };
}
