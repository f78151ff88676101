import { range } from '../src/util/math.ts';
import { launchOptions } from './browser.mjs';
import { downloaded, drop, expect, test } from './fixtures.ts';
import { logFile, marksOf, scoresOf } from './gpu.ts';
import { finished, tamper } from './lab.ts';

test.use({ launchOptions: await launchOptions({ webgpu: true }) });

/** Runs in a page or a worker. It counts read-backs and bytes, and plays the GPU that `mock` describes. */
function mockGpu(mock) {
  if (!navigator.gpu) return;
  const seen = { reads: 0, live: 0 };
  const { createBuffer } = GPUDevice.prototype;
  const { destroy, mapAsync, unmap } = GPUBuffer.prototype;
  const spoilt = new WeakSet();
  GPUDevice.prototype.createBuffer = function (descriptor) {
    const buffer = createBuffer.call(this, descriptor);
    seen.live += buffer.size;
    if (descriptor.usage & GPUBufferUsage.STORAGE && seen.reads >= mock.fullAfter) {
      // As after a failed allocation, nothing throws.
      if (descriptor.mappedAtCreation) spoilt.add(buffer);
      else destroy.call(buffer);
    }
    return buffer;
  };
  GPUBuffer.prototype.unmap = function () {
    unmap.call(this);
    if (spoilt.has(this)) destroy.call(this);
  };
  GPUBuffer.prototype.destroy = function () {
    seen.live -= this.size;
    destroy.call(this);
  };
  // A clock on which a read-back takes `readMs` and any stretch of work without one `cpuMs`.
  let [clock, hasRead] = [0, false];
  if (mock.cpuMs) performance.now = () => ([clock, hasRead] = [clock + (hasRead ? mock.readMs : mock.cpuMs), false])[0];
  GPUBuffer.prototype.mapAsync = async function (...args) {
    seen.reads++;
    await mapAsync.apply(this, args);
    hasRead = true;
  };
  // The last message of a job is its result.
  const { postMessage } = self;
  self.postMessage = (message, ...rest) => {
    if (message?.value?.backend || message?.value?.run) console.debug(`gpu ${JSON.stringify(seen)}`);
    postMessage.call(self, message, ...rest);
  };
  if (mock.isHardware) {
    const info = { vendor: '', architecture: '', description: '', isFallbackAdapter: false };
    Object.defineProperty(GPUAdapter.prototype, 'info', { get: () => info });
  }
  if (mock.hasNoDevice) GPUAdapter.prototype.requestDevice = () => Promise.reject(new Error('No device.'));
}

/** Returns a list that gains the worker's counts after each fit. */
async function withGpu(page, worker, mock = {}) {
  const counts = [];
  page.on('console', (line) => line.text().startsWith('gpu ') && counts.push(JSON.parse(line.text().slice(4))));
  await page.addInitScript(() => Object.defineProperty(navigator, 'hardwareConcurrency', { value: 2 }));
  if (mock.isHardware) await page.addInitScript(mockGpu, { isHardware: true });
  await page.context().unrouteAll();
  await tamper(page, worker, `() => (${mockGpu})(${JSON.stringify(mock)})`);
  return counts;
}

async function open(page, hash) {
  await page.goto('about:blank');
  await page.goto(hash);
}

async function fit(page, settings, sessions = 200) {
  await open(page, `#${settings}`);
  await drop(page, logFile(sessions));
  await finished(page);
}

const FAULT = /The GPU reported an error: .* Fitting went on with the CPU\./;
const NO_DEVICE = /could not start\. Fitting went on with the CPU\./;
const FAST = { isHardware: true, cpuMs: 50, readMs: 1 };
const SLOW = { isHardware: true, cpuMs: 3, readMs: 100 };

test.describe('click models', () => {
  /** Large enough to be timed, and quick all the same with a model of few parameters. */
  const LONG = '#sample=web&method=classic&iterations=200';

  test('gradient descent gives the figures of the CPU when the GPU is full', async ({ page }) => {
    const settings = 'method=gradient&iterations=2&models=pbm';
    await fit(page, `${settings}&backend=cpu`);
    const expected = await scoresOf(page);
    // The first two reads are the comparison with the CPU.
    await withGpu(page, 'fitter', { fullAfter: 2 });
    await fit(page, `${settings}&backend=webgpu`);
    await expect(page.getByText(FAULT)).toBeVisible();
    expect(await marksOf(page)).toEqual(['cpu 0']);
    expect(await scoresOf(page)).toEqual(expected);
  });

  test('EM reads back once in ten passes, and each fit gives its memory back', async ({ page }) => {
    const counts = await withGpu(page, 'fitter');
    await fit(page, 'backend=webgpu&method=classic&iterations=20&models=pbm,dbn');
    expect(await marksOf(page)).toEqual(['webgpu 0', 'webgpu 0']);
    expect(counts.map(({ live }) => live)).toEqual([0, 0]);
    // Two for the reports, and one for the parameters.
    expect(counts[1].reads - counts[0].reads).toBe(3);
  });

  test('auto keeps small jobs, and those that would wait for read-backs, on the CPU', async ({ page }) => {
    const counts = await withGpu(page, 'fitter', SLOW);
    await fit(page, 'models=pbm');
    await expect(page.getByTestId('backend')).toHaveText('Back end: CPU. The job is too small to gain from WebGPU.');
    expect(counts[0].reads).toBe(0);
    await open(page, `${LONG}&models=rctr`);
    await finished(page);
    await expect(page.getByTestId('backend')).toContainText(
      'CPU. By a short timing, a step takes 3 ms on the CPU and 100',
    );
  });

  test('auto takes a faster GPU for one model, and the CPU for another meanwhile', async ({ page }) => {
    await withGpu(page, 'fitter', FAST);
    await open(page, `${LONG}&models=gctr,rctr`);
    await finished(page);
    await expect(page.getByTestId('backend')).toHaveText(
      /WebGPU\. The hardware adapter is in use\. By a short timing.* The CPU fitted 1 model\./,
    );
    expect((await marksOf(page)).sort()).toEqual(['cpu 0', 'webgpu 0']);
  });
});

test.describe('deep rankers', () => {
  const DEEP = '#bench=rankers&rank-seeds=1&rank-algorithms=naive&rank-ranker=deep';
  const TINY = `${DEEP}&rank-hidden=8&rank-steps=3&rank-batch=16&rank-keep=last`;
  const trained = (page, backend) => expect(page.getByText(/^Trained 3 rankers/)).toContainText(`with ${backend}.`);
  const scores = async (page) => String(await downloaded(page, page.getByRole('button', { name: 'Save scores' })));

  test('a full GPU, or none, gives the scores of the CPU and a notice', async ({ page }) => {
    await open(page, `${TINY}&rank-backend=wasm`);
    await trained(page, 'WebAssembly');
    const expected = await scores(page);
    for (const [mock, notice] of [
      [{ fullAfter: 1 }, FAULT],
      [{ hasNoDevice: true }, NO_DEVICE],
    ]) {
      await withGpu(page, 'rankers', mock);
      await open(page, `${TINY}&rank-backend=webgpu`);
      await trained(page, 'WebAssembly');
      await expect(page.getByText(notice)).toBeVisible();
      expect(await scores(page)).toBe(expected);
    }
  });

  test('auto passes over a GPU with slow read-backs', async ({ page }) => {
    const counts = await withGpu(page, 'rankers', SLOW);
    await open(page, `${DEEP}&rank-hidden=256,256&rank-steps=7`);
    await trained(page, 'WebAssembly');
    await expect(page.getByText('went on with the CPU')).toHaveCount(0);
    // Only the read-back was timed.
    expect(counts[0]).toEqual({ reads: 3, live: 0 });
  });
});

test(
  'the transformer learns the same on WebGPU, and on the CPU when the GPU is full',
  { tag: '@slow' },
  async ({ page }) => {
    const settings = 'rec-cloze-models=itps&rec-cloze-epochs=1&rec-cloze-factors=4&rec-cloze-window=4';
    const rows = range(180).map((row) => `${Math.floor(row / 6)},${(Math.floor(row / 6) + (row % 6)) % 30},${row}`);
    const figures = async (backend) => {
      // This view starts no training on the sample.
      await open(page, `#bench=recommenders&rec-system=cloze&rec-view=runs&${settings}&rec-cloze-backend=${backend}`);
      await drop(page, { name: 'events.csv', content: ['user,item,timestamp', ...rows].join('\n') });
      await expect(page.getByRole('region', { name: 'Data' })).toContainText('180 interactions');
      await page.getByRole('link', { name: 'Compare', exact: true }).click();
      const row = page
        .getByRole('table', { name: 'Recommender comparison' })
        .getByRole('row', { name: /^ITPS 0\.\d+/ });
      await expect(row).toBeVisible();
      return (await row.getByRole('cell').allInnerTexts()).slice(0, 3).map(parseFloat);
    };
    const expected = await figures('wasm');
    const counts = await withGpu(page, 'recommenders');
    (await figures('webgpu')).forEach((figure, index) => expect(figure).toBeCloseTo(expected[index], 2));
    await expect(page.getByText('went on with the CPU')).toHaveCount(0);
    expect(counts[0].reads).toBeGreaterThan(0);
    expect(counts[0].live).toBe(0);
    await withGpu(page, 'recommenders', { fullAfter: 1 });
    expect(await figures('webgpu')).toEqual(expected);
    await expect(page.getByText(FAULT)).toBeVisible();
  },
);
