// Writes the library's types as one file. It holds only what src/library/index.ts exports, so it needs no other package.
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { generateDtsBundle } from 'dts-bundle-generator';

const output = { noBanner: true, exportReferencedTypes: false };
const [types] = generateDtsBundle([{ filePath: 'src/library/index.ts', output }], {
  preferredConfigPath: 'tsconfig.types.json',
});
rmSync('dist/types', { recursive: true, force: true });
mkdirSync('dist/types', { recursive: true });
writeFileSync('dist/types/index.d.ts', types);
