import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';

// The package finds itself by name, which works from the sources, from `dist` and when installed.
const require = createRequire(import.meta.url);

export const VERSION: string = require('residua/package.json').version;

/** The path of a built file, such as `campaigns/cli/main.js`. */
export function builtFile(name: string): string {
  return join(dirname(require.resolve('residua/package.json')), 'dist', name);
}
