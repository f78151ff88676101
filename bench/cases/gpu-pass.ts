import { build } from 'vite';
import { withLab } from '../measure.ts';

const { output } = await build({
  configFile: false,
  logLevel: 'error',
  build: {
    write: false,
    assetsInlineLimit: 0,
    rolldownOptions: { input: 'bench/gpu-page.ts', output: { codeSplitting: false } },
  },
});
await withLab(
  async (page, address) => {
    await page.route('**/gpu-page.js', (route) =>
      route.fulfill({ body: output[0].code, contentType: 'text/javascript' }),
    );
    await page.goto(address);
    await page.addScriptTag({ url: 'gpu-page.js', type: 'module' });
    const { fused, stock } = await page.evaluate(() => window.compare());
    for (const name of ['logLikelihood', 'gradient']) {
      if (!(Math.abs(fused[name] / stock[name] - 1) < 1e-3))
        throw new Error(`The two disagree on the ${name}: ${fused[name]}, ${stock[name]}`);
    }
    console.log(
      `A DBN pass with counts over 100,000 sessions: fused ${fused.ms.toFixed(0)} ms, stock operations ${stock.ms.toFixed(0)} ms`,
    );
    console.log(`Times faster: ${(stock.ms / fused.ms).toFixed(1)}`);
  },
  { webgpu: true },
);
