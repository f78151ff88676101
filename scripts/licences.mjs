// Vite's `build.license` misses what only a worker imports, and passes over a package without a licence file.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { INNER_NOTICES, OWN_NOTICES } from './notices.mjs';

const read = (path) => readFileSync(path, 'utf8').trim();
const textOf = (licence) => read(new URL(`licence-texts/${licence}.txt`, import.meta.url));
const rule = (mark) => `\n\n${mark.repeat(80)}\n`;

/** The package that a module or an asset comes from. The tools put helpers of their own into a bundle. */
function folderOf(id) {
  const tool = id.endsWith('?assembly') ? 'assemblyscript' : /^\0(vite|rolldown)\//.exec(id)?.[1];
  if (tool) return fileURLToPath(new URL(`../node_modules/${tool}`, import.meta.url));
  return /^\0?((?:.*\/)?node_modules\/(?:@[^/]+\/)?[^/]+)\//.exec(id)?.[1];
}

function sectionOf(folder) {
  const { name, version, license } = JSON.parse(read(join(folder, 'package.json')));
  const files = (pattern) =>
    readdirSync(folder)
      .filter((file) => pattern.test(file))
      .map((file) => read(join(folder, file)));
  const given = (notices) => notices?.map(([copyright, licence]) => `${copyright}\n\n${textOf(licence)}`);
  const own = given(OWN_NOTICES[name]) ?? files(/^(licen[cs]e|copying)/i);
  if (!own.some(Boolean))
    throw new Error(`${name} is bundled, but has no licence file. Add it to scripts/notices.mjs.`);
  const texts = [...own, ...files(/^notice/i), ...(given(INNER_NOTICES[name]) ?? [])];
  return { title: `${name} ${version} (${license})`, text: texts.join(rule('-')) };
}

function noticesOf(folders) {
  const sections = [...folders].map(sectionOf).sort((a, b) => a.title.localeCompare(b.title, 'en'));
  const titlesByText = new Map();
  for (const { title, text } of sections) titlesByText.set(text, new Set(titlesByText.get(text)).add(title));
  const parts = [...titlesByText].map(([text, titles]) => `${[...titles].join('\n')}\n\n${text}`);
  return `${['This folder holds code from the packages below, bundled and in places changed.', ...parts].join(rule('='))}\n`;
}

/** Vite plugins: `main` writes the licences of all that is bundled, with what `worker` saw in the workers. */
export function licences() {
  const folders = new Set();
  const collect = (_, bundle) => {
    const ids = Object.values(bundle).flatMap((file) => file.moduleIds ?? file.originalFileNames);
    // The checkout may itself lie in a node_modules.
    for (const id of ids) folders.add(folderOf(id.replace(process.cwd().replaceAll('\\', '/'), '.')));
    folders.delete(undefined);
  };
  return {
    worker: () => ({ name: 'licences', generateBundle: collect }),
    main: {
      name: 'licences',
      generateBundle(options, bundle) {
        collect(options, bundle);
        this.emitFile({ type: 'asset', fileName: 'third-party-licences.txt', source: noticesOf(folders) });
      },
    },
  };
}
