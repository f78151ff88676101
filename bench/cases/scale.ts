import { clicklab, fitInPage, SIX_MODELS, tabMegabytes, withLab } from '../measure.ts';
import { shopWorkload } from '../workload.ts';

const paths = [await shopWorkload(1_000_000), await shopWorkload(10_000_000)];

async function report(title, measure) {
  const [small, large] = [await measure(paths[0]), await measure(paths[1])];
  const figures = ({ seconds, megabytes }) => `${seconds.toFixed(1)} s and ${megabytes.toFixed(0)} MB`;
  console.log(`${title}: a million sessions ${figures(small)}, ten million ${figures(large)}`);
  console.log(`Ratio of the times: ${(large.seconds / small.seconds).toFixed(1)}`);
}

await report('clicklab fit, six models', (path) => clicklab('fit', path, '--models', SIX_MODELS));
await report('The page, ten models', (path) =>
  withLab(async (page, address) => {
    await page.goto(address);
    return { ...(await fitInPage(page, path)), megabytes: await tabMegabytes(page) };
  }),
);
