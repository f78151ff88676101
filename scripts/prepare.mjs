// npm runs this for `npm pack` and for an install from git: both need dist/.
// Output goes to standard error, so that `npm pack` prints only the tarball's name.
import { execSync } from 'node:child_process';
import './setup.mjs';

execSync('npm run build --global=false', { cwd: new URL('..', import.meta.url), stdio: ['ignore', 2, 2] });
