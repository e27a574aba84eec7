import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, it } from 'vitest';
import { shell } from './install';
import { useProject } from './project';

const AUTHOR = '-c user.name=test -c user.email=test@example.invalid -c commit.gpgsign=false';

// Git leaves `dist` out, so npm has to install the development tools and build it.
const project = useProject({
  timeout: 600_000,
  async publish(checkout) {
    // npm builds once as it installs the tools, and again as it packs. This skips the first build,
    // which the second would delete.
    writeFileSync(join(checkout, '.npmrc'), 'ignore-scripts=true\n');
    await shell(`git init && git add . && git ${AUTHOR} commit --no-verify -m all`, checkout);
    expect(await shell('git ls-files dist', checkout)).toBe('');
    return `git+${pathToFileURL(checkout)}`;
  },
});

it.each(['import', 'require'])(
  'installed from a git URL, the package works by %s',
  async (loader) => {
    expect(await project.run(['smoke.cjs', loader])).toBe('passed');
  },
);

it('installed from a git URL, the package has its declarations', () => {
  expect(existsSync(project.path('node_modules/espalier/dist/index.d.ts'))).toBe(true);
});
