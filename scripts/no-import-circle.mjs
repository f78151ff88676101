// An ESLint rule. The usual one passes over `import type`, though a circle of types is as hard to follow.
import { existsSync, readFileSync } from 'node:fs';
import { dirname, relative, resolve } from 'node:path';
import ts from 'typescript';

const known = new Map();

function importsOf(file) {
  if (!known.has(file)) {
    const { importedFiles } = ts.preProcessFile(existsSync(file) ? readFileSync(file, 'utf8') : '');
    known.set(
      file,
      importedFiles
        .filter(({ fileName }) => /^\..*\.tsx?$/.test(fileName))
        .map(({ fileName }) => resolve(dirname(file), fileName)),
    );
  }
  return known.get(file);
}

/** The shortest chain of imports between two files, if there is one. */
function chain(from, to) {
  const chains = new Map([[from, [from]]]);
  for (const [file, steps] of chains) {
    if (file === to) return steps;
    for (const next of importsOf(file)) if (!chains.has(next)) chains.set(next, [...steps, next]);
  }
}

export const noImportCircle = {
  meta: { type: 'problem', schema: [] },
  create(context) {
    const folder = dirname(context.filename);
    const check = ({ source }) => {
      const steps = source?.value?.startsWith?.('.') && chain(resolve(folder, source.value), context.filename);
      if (steps)
        context.report({
          node: source,
          message: `Import circle: ${steps.map((file) => relative(folder, file)).join(' → ')}.`,
        });
    };
    return {
      ImportDeclaration: check,
      ImportExpression: check,
      ExportNamedDeclaration: check,
      ExportAllDeclaration: check,
    };
  },
};
