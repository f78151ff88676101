import { clicklab, fitInPage, SIX_MODELS, withLab } from '../measure.ts';
import { workload } from '../workload.ts';

const paths = [await workload(1_000_000), await workload(10_000_000)];
const [small, large] = paths.map((path) => clicklab('fit', path, '--models', SIX_MODELS));
console.log(
  `clicklab fit, six models: 1,000,000 sessions ${small.seconds.toFixed(1)} s, 10,000,000 ${large.seconds.toFixed(1)} s`,
);
console.log(
  `Ratio: ${(large.seconds / small.seconds).toFixed(1)}. Peak memory of the larger: ${large.megabytes.toFixed(0)} MB`,
);

await withLab(async (page, address) => {
  await page.goto(`${address}#models=${SIX_MODELS}`);
  const { reading, seconds } = await fitInPage(page, paths[1]);
  console.log(
    `10,000,000 sessions in the browser: read in ${reading.toFixed(0)} s, verdict after ${seconds.toFixed(0)} s`,
  );
});
