// Runs the benchmarks in bench/cases, or those named as arguments. Each case prints ratios taken side by side.
import { execFileSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { cpus } from 'node:os';
import { fileURLToPath } from 'node:url';
import { build } from 'vite';
import { assembly } from '../scripts/assembly.mjs';

const root = fileURLToPath(new URL('..', import.meta.url));
const all = readdirSync(`${root}bench/cases`).map((name) => name.replace(/\.ts$/, ''));
// `scale` and `export-scale` write gigabytes, and the others here fit hundreds of models, so they run only when named.
const LONG = ['scale', 'export-scale', 'accuracy', 'decisions', 'live', 'calm'];
const chosen = process.argv.length > 2 ? process.argv.slice(2) : all.filter((name) => !LONG.includes(name));
const unknown = chosen.find((name) => !all.includes(name));
if (unknown) throw new Error(`There is no benchmark "${unknown}". Choose from ${all.join(', ')}.`);

const outDir = `${root}.cache/bench`;
const input = Object.fromEntries(chosen.map((name) => [name, `${root}bench/cases/${name}.ts`]));
await build({
  root,
  configFile: false,
  plugins: [assembly()],
  logLevel: 'warn',
  build: { ssr: true, outDir, copyPublicDir: false, rolldownOptions: { input, checks: { pluginTimings: false } } },
});

console.log(`${cpus().length} cores of ${cpus()[0].model}, Node ${process.version}`);
for (const name of chosen) {
  console.log(`\n## ${name}`);
  execFileSync(process.execPath, [`${outDir}/${name}.js`], { cwd: root, stdio: 'inherit' });
}
