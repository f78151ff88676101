// Installs the locked dependencies, unless node_modules already holds them. With --app, only those that build the app.
import { execSync } from 'node:child_process';
import { copyFileSync, existsSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';

/** What only tests, benchmarks, linters and type declarations need. A package that is not listed is always installed. */
const TOOLS = [
  /^@(axe-core|duckdb|eslint|playwright|sparticuz|types|webgpu)\//,
  /^(eslint|typescript)(-|$)/,
  /^(dts-bundle-generator|fast-check|globals|hyparquet-writer|prettier|puppeteer-core|vitest)$/,
];

const root = new URL('..', import.meta.url);
const at = (path) => new URL(path, root);
const read = (path) => JSON.parse(readFileSync(at(path), 'utf8'));

const manifest = read('package.json');
const locked = read('package-lock.json').packages;
const isWanted = ([name]) => !process.argv.includes('--app') || !TOOLS.some((tool) => tool.test(name));
const devDependencies = Object.fromEntries(Object.entries(manifest.devDependencies).filter(isWanted));

/** Where a package at a path finds another, as Node would. */
function locate(name, from) {
  const path = `${from && `${from}/`}node_modules/${name}`;
  return path in locked || !from ? path : locate(name, from.replace(/\/?node_modules\/(@[^/]+\/)?[^/]+$/, ''));
}

function isInstalled() {
  const record = 'node_modules/.package-lock.json';
  const installed = existsSync(at(record)) ? read(record).packages : {};
  const needed = new Set(Object.keys(devDependencies).map((name) => locate(name, '')));
  for (const path of needed) {
    if (!installed[path] || installed[path].version !== locked[path]?.version) return false;
    for (const name in locked[path].dependencies) needed.add(locate(name, path));
  }
  return true;
}

/** npm cannot install some of the development dependencies, so it gets a shorter manifest in a folder of its own. */
function install() {
  const stage = at('.cache/setup/');
  mkdirSync(stage, { recursive: true });
  writeFileSync(new URL('package.json', stage), JSON.stringify({ ...manifest, devDependencies }));
  for (const file of ['package-lock.json', '.npmrc']) copyFileSync(at(file), new URL(file, stage));
  // An outer `npm install --global` or `--prefix` leaks its settings into this one through the environment.
  const leaked = /^npm_config_(global|location|prefix|local_prefix|omit|dry_run)$/i;
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !leaked.test(name)));
  execSync('npm ci --include=dev --ignore-scripts --no-audit --no-fund', { cwd: stage, env, stdio: ['ignore', 2, 2] });
  rmSync(at('node_modules'), { recursive: true, force: true });
  renameSync(new URL('node_modules', stage), at('node_modules'));
  rmSync(stage, { recursive: true });
}

if (!isInstalled()) install();
