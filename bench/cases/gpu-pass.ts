import { build } from 'vite';
import { assembly } from '../../scripts/assembly.mjs';
import { withLab } from '../measure.ts';

const { output } = await build({
  configFile: false,
  plugins: [assembly()],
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
    const { fused, ...baselines } = await page.evaluate(() => window.compare());
    console.log(`A fused DBN pass with counts over 100,000 sessions: ${fused.ms.toFixed(0)} ms`);
    for (const [way, stock] of Object.entries(baselines)) {
      const differing = ['logLikelihood', 'gradient'].find((name) => !(Math.abs(fused[name] / stock[name] - 1) < 1e-3));
      if (differing) throw new Error(`They disagree on the ${differing}: ${fused[differing]}, ${stock[differing]}`);
      console.log(
        `Stock operations ${way}: ${stock.ms.toFixed(0)} ms. Times faster: ${(stock.ms / fused.ms).toFixed(1)}`,
      );
    }
  },
  { webgpu: true },
);
