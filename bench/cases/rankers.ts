// Training steps per second of the deep ranker, on the back end used without a GPU and on TensorFlow.js's plain one.
import { LEARNERS } from '../../src/benches/rankers/algorithms/index.ts';
import { sampleDataset } from '../../src/benches/rankers/data/sample.ts';
import { fitScaling, scaledFeatures } from '../../src/benches/rankers/data/scaling.ts';
import { loggingScores } from '../../src/benches/rankers/logging-ranker.ts';
import { initialParameters } from '../../src/benches/rankers/network/architecture.ts';
import { createNetwork } from '../../src/benches/rankers/network/network.ts';
import { DEFAULTS } from '../../src/benches/rankers/settings.ts';
import { Traffic } from '../../src/benches/rankers/traffic.ts';
import { USERS } from '../../src/benches/rankers/users.ts';
import { seeded } from '../../src/util/random.ts';

const SECONDS = 3;
const data = sampleDataset();

/** Whole DLA steps (queries, clicks, both passes, the loss and Adagrad) per second of CPU time. */
async function stepsPerSecond(backend, hidden, layerNorm) {
  const rows = scaledFeatures(data, fitScaling(data, 'linear'));
  const world = { data, settings: DEFAULTS, user: USERS.pbm, loggingScores: loggingScores(data, rows, DEFAULTS, 1) };
  const architecture = { inputs: data.featureNames.length, hidden, activation: 'elu', layerNorm };
  const learner = LEARNERS.dla({
    settings: DEFAULTS,
    traffic: new Traffic(world, 'offline', seeded(1)),
    network: await createNetwork(architecture, rows, backend),
    parameters: initialParameters(architecture, seeded(2)),
  });
  const rateOver = async (seconds) => {
    const before = process.cpuUsage();
    for (let steps = 1; ; steps++) {
      await learner.step();
      const { user, system } = process.cpuUsage(before);
      if (user + system > 1e6 * seconds) return (1e6 * steps) / (user + system);
    }
  };
  await rateOver(SECONDS / 3);
  return rateOver(SECONDS);
}

console.log(`DLA on the sample, ${DEFAULTS.batch} lists of 10 per step; steps per second of CPU time`);
console.log(`linear: ${(await stepsPerSecond('wasm', [], false)).toFixed(0)}`);
for (const [hidden, layerNorm] of [
  [[32, 16], false],
  [[512, 256, 128], true],
]) {
  const [wasm, cpu] = [await stepsPerSecond('wasm', hidden, layerNorm), await stepsPerSecond('cpu', hidden, layerNorm)];
  const name = `deep ${hidden}${layerNorm ? ' with layer normalisation' : ''}`;
  console.log(
    `${name}: wasm ${wasm.toPrecision(3)}, cpu ${cpu.toPrecision(3)}, ${(wasm / cpu).toFixed(1)} times (target 5)`,
  );
}
