import AxeBuilder from '@axe-core/playwright';
import { test as base, expect } from '@playwright/test';
import { readFileSync } from 'node:fs';
import { basename } from 'node:path';

/** Every test fails on a logged error or on a request to another origin. */
export const test = base.extend({
  page: async ({ page, baseURL }, use) => {
    const faults = [];
    page.on('console', (message) => message.type() === 'error' && faults.push(message.text()));
    page.on('pageerror', (error) => faults.push(String(error)));
    page.context().on('request', (request) => {
      const url = new URL(request.url());
      const isLocal = url.protocol === 'data:' || url.origin === new URL(baseURL).origin;
      if (!isLocal) faults.push(`request to ${url}`);
    });
    await use(page);
    expect(faults).toEqual([]);
  },
});
export { expect };

/** Drops files, given as paths or as { name, content }, on the page with drag-and-drop events. */
export async function drop(page, ...files) {
  const payload = files.map((file) =>
    typeof file === 'string'
      ? { name: basename(file), base64: readFileSync(file, 'base64') }
      : { name: file.name, base64: Buffer.from(file.content).toString('base64') },
  );
  const dataTransfer = await page.evaluateHandle((payload) => {
    const transfer = new DataTransfer();
    for (const { name, base64 } of payload) {
      const text = atob(base64);
      const bytes = new Uint8Array(text.length);
      for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
      transfer.items.add(new File([bytes], name));
    }
    return transfer;
  }, payload);
  await page.locator('input[type=file]').first().waitFor({ state: 'attached' });
  for (const type of ['dragenter', 'dragover', 'drop']) await page.dispatchEvent('main', type, { dataTransfer });
}

/** Clicks a control and returns the bytes that it downloads. */
export async function downloaded(page, control) {
  const [download] = await Promise.all([page.waitForEvent('download'), control.click()]);
  return readFileSync(await download.path());
}

export async function expectAccessible(page) {
  const { violations } = await new AxeBuilder({ page }).analyze();
  const serious = violations.filter(({ impact }) => impact === 'serious' || impact === 'critical');
  expect(serious.map(({ id, nodes }) => `${id}: ${nodes.map((node) => node.html).join(' | ')}`)).toEqual([]);
}
