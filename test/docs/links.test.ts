import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { nodesOf, pages, textOf } from './pages';

/** Each URL on a page, in Markdown or in HTML, that has no scheme. */
async function relativeLinksOf(page: string) {
  const urls = (await nodesOf(page)).flatMap(({ type, url, value }) =>
    type === 'html'
      ? [...value!.matchAll(/\b(?:href|src)="(.*?)"/g)].map((match) => match[1])
      : (url ?? []),
  );
  return urls.filter((url) => !/^[a-z]+:/.test(url));
}

/** The anchors that GitHub gives to a page's headings. It numbers those that repeat. */
async function anchorsOf(page: string) {
  const anchors = new Set<string>();
  for (const node of await nodesOf(page)) {
    if (node.type !== 'heading') continue;
    const words = textOf(node).toLowerCase();
    const slug = words.replace(/[^\p{L}\p{N} _-]/gu, '').replaceAll(' ', '-');
    let anchor = slug;
    for (let count = 1; anchors.has(anchor); count++) anchor = `${slug}-${count}`;
    anchors.add(anchor);
  }
  return anchors;
}

test.for(pages)('every relative link in %s leads to a file, and to its heading', async (page) => {
  const broken = [];
  for (const link of await relativeLinksOf(page)) {
    const [path, anchor] = decodeURI(link).split('#');
    const file = path ? join(dirname(page), path) : page;
    if (!existsSync(file) || (anchor && !(await anchorsOf(file)).has(anchor))) broken.push(link);
  }
  expect(broken).toEqual([]);
});

test('the README links to every page of the docs', async () => {
  const linked = ['README.md', ...(await relativeLinksOf('README.md'))];
  expect(pages.filter((page) => !linked.includes(page))).toEqual([]);
});
