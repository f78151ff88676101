// npm runs this for `npm pack` and for an install from git: both need dist/.
// Output goes to standard error, so that `npm pack` prints only the tarball's name.
import { execSync } from 'node:child_process';

const { _PACOTE_NO_PREPARE_: gitSource, npm_config_global: global, npm_config_install_links: copies } = process.env;
if (gitSource && global === 'true' && copies !== 'true') {
  console.error('Add --install-links. Without it, npm links a global install from git to a folder that it deletes.');
  process.exit(1);
}

execSync('npm run build --global=false', { cwd: new URL('..', import.meta.url), stdio: ['ignore', 2, 2] });
