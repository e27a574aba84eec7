// Lets `npm test` and `npm run demo` work alone on a fresh clone: installs the tools if that has not
// been done. Installing also builds `dist`.

import { execSync } from 'node:child_process';
import { existsSync } from 'node:fs';

// npm writes this file last, so an install that was interrupted is done again.
if (!existsSync('node_modules/.package-lock.json')) execSync('npm ci', { stdio: 'inherit' });
else if (!existsSync('dist')) execSync('npm run build', { stdio: 'inherit' });
