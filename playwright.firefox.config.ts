import { defineConfig } from '@playwright/test';
import config from './playwright.config.ts';

// Playwright only runs these tests. Puppeteer drives the browser, as Playwright cannot open a page in Firefox ESR.
export default defineConfig({ ...config, testMatch: '*.firefox.ts', use: { baseURL: config.use?.baseURL } });
