// Installs the locked dependencies, unless node_modules already holds them.
import { execSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';

const root = new URL('..', import.meta.url);
const packagesOf = (path) => {
  const file = new URL(path, root);
  return existsSync(file) ? JSON.parse(readFileSync(file, 'utf8')).packages : {};
};

const installed = packagesOf('node_modules/.package-lock.json');
const isMissing = ([path, { version, optional }]) => path && !optional && installed[path]?.version !== version;

if (Object.entries(packagesOf('package-lock.json')).some(isMissing)) {
  // An outer `npm install --global` or `--prefix` leaks its settings into this one through the environment.
  const leaked = /^npm_config_(global|location|prefix|local_prefix|omit|dry_run)$/i;
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !leaked.test(name)));
  execSync('npm ci --include=dev --ignore-scripts', { cwd: root, env, stdio: ['ignore', 2, 2] });
}
