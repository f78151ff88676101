import { CATALOGUE } from '../src/models/catalogue/index.ts';
import { launchOptions } from './browser.mjs';
import { drop, expect, test } from './fixtures.ts';
import { logFile, marksOf, scoresOf } from './gpu.ts';
import { finished, rowsOf, tamper } from './lab.ts';

test.use({ launchOptions: await launchOptions({ webgpu: true }) });

/** Fits on WebGPU and then on the CPU, and compares. Fails if any work fell back, or left a tensor. */
async function expectAgreement(page, settings, sessions = 600) {
  const scores = {};
  for (const backend of ['webgpu', 'cpu']) {
    await page.goto('about:blank');
    await page.goto(`#${settings}&page-size=3&backend=${backend}`);
    await drop(page, logFile(sessions));
    await expect(page.getByTestId('verdict')).toContainText(/ best|only model/, { timeout: 160_000 });
    expect(await marksOf(page)).toEqual(
      /models=([^&]*)/
        .exec(settings)[1]
        .split(',')
        .map(() => `${backend} 0`),
    );
    scores[backend] = await scoresOf(page);
  }
  for (const [model, expected] of scores.cpu)
    expect(Math.abs(scores.webgpu.get(model) - expected), model).toBeLessThan(1e-4);
}

const TABLES = [...CATALOGUE.map(({ id }) => id).filter((id) => id !== 'two-tower'), 'pbm+dbn', 'dbn:hashed'].join(',');

for (const settings of [
  `method=em&models=${TABLES}`,
  `method=classic&iterations=10&models=${TABLES}`,
  `method=gradient&iterations=2&models=${TABLES},two-tower,dbn:cross,ccm:quotient`,
]) {
  test(
    `every model agrees with the CPU within 1e-4 under ${settings.split('&')[0]}`,
    { tag: settings.includes('gradient') ? '@slow' : [] },
    ({ page }) => expectAgreement(page, settings, settings.includes('gradient') ? 200 : 600),
  );
}

test('work is split to fit a device with small limits', async ({ page }) => {
  await tamper(page, 'fitter', () => {
    const limits = {
      maxStorageBufferBindingSize: 32_768,
      maxBufferSize: 32_768,
      maxComputeWorkgroupsPerDimension: 3,
      maxStorageBuffersPerShaderStage: 8,
      maxComputeWorkgroupSizeX: 256,
      maxComputeInvocationsPerWorkgroup: 256,
    };
    Object.defineProperty(GPUDevice.prototype, 'limits', { get: () => limits });
    const { createBuffer } = GPUDevice.prototype;
    GPUDevice.prototype.createBuffer = function (descriptor) {
      if (descriptor.size > limits.maxBufferSize) throw new Error('A buffer is over the limit.');
      return createBuffer.call(this, descriptor);
    };
    const { dispatchWorkgroups } = GPUComputePassEncoder.prototype;
    GPUComputePassEncoder.prototype.dispatchWorkgroups = function (...sizes) {
      if (Math.max(...sizes) > limits.maxComputeWorkgroupsPerDimension)
        throw new Error('A dispatch is over the limit.');
      return dispatchWorkgroups.apply(this, sizes);
    };
  });
  await expectAgreement(page, 'method=classic&iterations=5&models=ubm,dbn,dbn-ia', 2000);
});

test('a lost device gives a message, and the fit goes on with the CPU', async ({ page }) => {
  await tamper(page, 'fitter', () => {
    const { createCommandEncoder } = GPUDevice.prototype;
    let calls = 0;
    GPUDevice.prototype.createCommandEncoder = function () {
      if (++calls === 150) this.destroy();
      return createCommandEncoder.call(this);
    };
  });
  await page.goto('#backend=webgpu&method=classic&models=dbn,pbm');
  await drop(page, logFile(300));
  await finished(page);
  await expect(page.getByText('The GPU device was lost. Fitting went on with the CPU.')).toBeVisible();
  expect((await rowsOf(page)).size).toBe(2);
});

test('left to itself the lab passes over a software adapter, and its benchmark runs both back ends', async ({
  page,
}) => {
  await page.goto('#sample=verticals&models=pbm');
  await finished(page);
  await expect(page.getByTestId('backend')).toHaveText(
    /CPU\. The only WebGPU adapter .* is a software one|CPU\. The job is too small/,
  );
  await page.getByRole('button', { name: 'Models and settings' }).click();
  await page.getByText('Speed on this machine').click();
  await page.getByRole('button', { name: 'Compare CPU and WebGPU' }).click();
  await expect(page.getByRole('table', { name: 'Speed' })).toBeVisible();
  const rows = await rowsOf(page, 'Speed');
  expect(Number(rows.get('WebGPU')[1])).toBeCloseTo(Number(rows.get('CPU')[1]), 4);
});
