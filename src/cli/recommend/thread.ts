import { parentPort, workerData } from 'node:worker_threads';
import { trainer } from '../../benches/recommenders/trainer.ts';
import { messageOf } from '../../util/errors.ts';
import type { Order, Reply } from './pool.ts';

const reply = (message: Reply): void => parentPort!.postMessage(message);

parentPort!.on('message', ({ job, rounds }: Order) => {
  const onProgress = (share: number): void => reply({ share });
  const work = rounds
    ? trainer.loop(workerData, job, rounds, () => {}, onProgress)
    : trainer.train(workerData, job, onProgress);
  work.then(
    (value) => reply({ value }),
    (error: unknown) => reply({ error: messageOf(error) }),
  );
});
