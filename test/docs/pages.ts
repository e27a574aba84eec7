import { readdirSync, readFileSync } from 'node:fs';
import type { ParserOptions } from 'prettier';
import { parsers } from 'prettier/plugins/markdown';

/** The parts of a Markdown syntax tree (mdast) that the tests look at. */
export interface Node {
  type: string;
  value?: string;
  lang?: string;
  url?: string;
  depth?: number;
  children?: Node[];
  position: { start: { line: number } };
}

export const pages = [
  'README.md',
  ...readdirSync('docs')
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];

const flatten = (node: Node): Node[] => [node, ...(node.children ?? []).flatMap(flatten)];

/** Every node of a Markdown file, in reading order. */
export const nodesOf = async (page: string): Promise<Node[]> =>
  flatten(await parsers.markdown.parse(readFileSync(page, 'utf8'), {} as ParserOptions));

export const textOf = (node: Node): string =>
  node.value ?? node.children?.map(textOf).join('') ?? '';
