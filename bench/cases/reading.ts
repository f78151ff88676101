// Reading a million sessions, against the plain way: papaparse in fast mode, JSON.parse and a Map of pairs.
import { execFileSync } from 'node:child_process';
import { createReadStream } from 'node:fs';
import Papa from 'papaparse';
import { fileSource } from '../../src/cli/files.ts';
import { readLog } from '../../src/formats/read-log.ts';
import { workload } from '../workload.ts';

const ROUNDS = 3;

const WAYS = {
  async plain(path: string) {
    const pairs = new Map<string, number>();
    const counts = { sessions: 0, clicks: 0 };
    await new Promise((complete, error) =>
      Papa.parse<string[]>(createReadStream(path, 'utf8'), {
        delimiter: '\t',
        fastMode: true,
        skipEmptyLines: true,
        complete,
        error,
        chunk({ data }) {
          for (const fields of data) {
            const [documents, , clicks] = [JSON.parse(fields[4]), JSON.parse(fields[5]), JSON.parse(fields[6])];
            for (let k = 0; k < documents.length; k++) {
              const key = `${fields[1]}\t${fields[2]}\t${documents[k]}`;
              if (!pairs.has(key)) pairs.set(key, pairs.size);
              if (clicks[k]) counts.clicks++;
            }
            counts.sessions++;
          }
        },
      }),
    );
    return { ...counts, pairs: pairs.size };
  },
  async lab(path: string) {
    const { log } = await readLog({ files: [await fileSource(path)] });
    let clicks = 0;
    for (let i = 0; i < log.click.length; i++) clicks += log.click[i];
    return { sessions: log.rows, clicks, pairs: log.vocabulary.pairs };
  },
};

// Each way runs in a process of its own, so that neither pays for the other's garbage.
const [way, file] = process.argv.slice(2) as [keyof typeof WAYS, string];
if (way) {
  const start = performance.now();
  const counts = await WAYS[way](file);
  const { maxRSS, userCPUTime, systemCPUTime } = process.resourceUsage();
  const cpu = (userCPUTime + systemCPUTime) / 1e6;
  console.log(JSON.stringify({ counts, seconds: (performance.now() - start) / 1000, cpu, megabytes: maxRSS / 1000 }));
} else {
  const path = await workload(1_000_000);
  const run = (name: string) => JSON.parse(String(execFileSync(process.execPath, [process.argv[1], name, path])));
  const rounds = Array.from({ length: ROUNDS }, () => [run('plain'), run('lab')]);
  const [plain, lab] = [0, 1].map((at) => rounds.map((round) => round[at]).sort((a, b) => a.seconds - b.seconds)[0]);
  if (JSON.stringify(plain.counts) !== JSON.stringify(lab.counts)) throw new Error('The two ways read different logs.');
  for (const [label, { seconds, cpu, megabytes }] of [
    ['papaparse, JSON.parse, Map', plain],
    ['Click Lab', lab],
  ]) {
    console.log(`${label}: ${seconds.toFixed(2)} s (${cpu.toFixed(2)} s of CPU), peak ${megabytes.toFixed(0)} MB`);
  }
  console.log(`${(plain.seconds / lab.seconds).toFixed(2)} times as fast, best of ${ROUNDS} (target 1.5, aim 3)`);
}
