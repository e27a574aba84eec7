// npm run bench -- [workload ids] [--repeats 5] [--publish]
// `--publish` writes the tables and the chart into docs/, and so needs every workload.
import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { drawChart } from './chart.mjs';
import { openReactTable } from './react-table.mjs';
import { median, report, reportSizes } from './report.mjs';
import { WORKLOADS } from './workloads.mjs';

const { values: options, positionals: ids } = parseArgs({
  allowPositionals: true,
  options: { repeats: { type: 'string', default: '5' }, publish: { type: 'boolean' } },
});
const repeats = Number(options.repeats);
const file = (path) => fileURLToPath(new URL(path, import.meta.url));

function refuse(message) {
  console.error(message);
  process.exit(2);
}

const known = WORKLOADS.map(({ id }) => id);
for (const id of ids)
  if (!known.includes(id)) refuse(`No workload "${id}". Try: ${known.join(' ')}`);
if (!Number.isInteger(repeats) || repeats < 1) refuse('--repeats takes a whole number above 0.');
if (options.publish && ids.length) refuse('--publish needs every workload, so name none.');

const asked = WORKLOADS.filter(({ id }) => !ids.length || ids.includes(id));
const workloads = WORKLOADS.filter((workload) =>
  asked.some((one) => one === workload || one.against?.id === workload.id),
);

const measureInNode = (name, { id }) =>
  Number(
    execFileSync(
      process.execPath,
      ['--expose-gc', '--conditions=browser', file('measure.mjs'), name, id],
      { env: { ...process.env, NODE_ENV: 'production' }, stdio: ['ignore', 'pipe', 'inherit'] },
    ),
  );

const inBrowser = (workload) => workload.scenario === 'react';
const browser = workloads.some(inBrowser) ? await openReactTable() : undefined;

/** `samples[workload][contender]`. Repeats are interleaved, so that a slow minute hits everyone. */
const samples = Object.fromEntries(workloads.map(({ id }) => [id, {}]));
try {
  for (let repeat = 1; repeat <= repeats; repeat++) {
    for (const workload of workloads) {
      console.error(`${repeat}/${repeats} ${workload.title}`);
      const names = ['espalier', ...workload.others];
      for (const name of repeat % 2 ? names : names.reverse()) {
        const figure = await (inBrowser(workload) ? browser.measure : measureInNode)(
          name,
          workload,
        );
        (samples[workload.id][name] ??= []).push(figure);
      }
    }
  }
} finally {
  await browser?.close();
}

const mapValues = (object, fn) =>
  Object.fromEntries(Object.entries(object).map(([key, value]) => [key, fn(value)]));
const figures = mapValues(samples, (byName) => mapValues(byName, median));
const text = report(workloads, figures, { repeats, browser: browser?.version });
console.log(text);

if (options.publish) {
  const page = file('../docs/performance.md');
  const { format, resolveConfig } = await import('prettier');
  const sections = { results: text, sizes: await reportSizes() };
  const next = readFileSync(page, 'utf8').replace(
    /(?<=<!-- (results|sizes) -->)[^]*?(?=<!-- end -->)/g,
    (_old, name) => `\n\n${sections[name]}\n\n`,
  );
  writeFileSync(page, await format(next, { ...(await resolveConfig(page)), filepath: page }));
  writeFileSync(file('../docs/performance.svg'), drawChart(workloads, figures));
}
