import { defineConfig } from '@playwright/test';
import { launchOptions } from './e2e/browser.mjs';

const port = Number(process.env.CLICKLAB_TEST_PORT ?? 4179);

export default defineConfig({
  testDir: 'e2e',
  timeout: 180_000,
  expect: { timeout: 60_000 },
  workers: 2,
  fullyParallel: true,
  forbidOnly: Boolean(process.env.CI),
  reporter: 'list',
  use: {
    baseURL: `http://127.0.0.1:${port}/`,
    viewport: { width: 1440, height: 900 },
    // Precaching would slow every test, and hide requests from those that rewrite them.
    serviceWorkers: 'block',
    launchOptions: await launchOptions(),
  },
  webServer: { command: `node dist/node/cli.js serve --port ${port} --no-open`, port },
});
