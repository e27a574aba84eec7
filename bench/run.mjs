// npm run bench -- [suites or workload ids] [--repeats 3] [--publish]
// `--publish` writes the results of whole suites, their charts and the sizes into docs/.
import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { CHARTS, drawChart } from './chart.mjs';
import { describeMachine, median, report, reportSizes } from './report.mjs';
import { SUITES } from './suites.mjs';

const { values: options, positionals: asked } = parseArgs({
  allowPositionals: true,
  options: { repeats: { type: 'string', default: '3' }, publish: { type: 'boolean' } },
});
const repeats = Number(options.repeats);
const file = (path) => fileURLToPath(new URL(path, import.meta.url));

function refuse(message) {
  console.error(message);
  process.exit(2);
}

const suiteNames = SUITES.map(({ name }) => name);
const ids = SUITES.flatMap(({ WORKLOADS }) => WORKLOADS.map(({ id }) => id));
for (const word of asked) {
  if (suiteNames.includes(word)) continue;
  if (!ids.includes(word)) refuse(`No "${word}". Try: ${[...suiteNames, ...ids].join(' ')}`);
  if (options.publish) refuse(`--publish takes whole suites: ${suiteNames.join(' ')}`);
}
if (!Number.isInteger(repeats) || repeats < 1) refuse('--repeats takes a whole number above 0.');

/** The suite's workloads that were asked for, and those that they are compared with. */
function workloadsOf({ name, WORKLOADS }) {
  if (!asked.length || asked.includes(name)) return WORKLOADS;
  const chosen = WORKLOADS.filter(({ id }) => asked.includes(id));
  const needed = chosen.flatMap(({ id, against, growth }) => [id, against?.id, growth?.from]);
  return WORKLOADS.filter(({ id }) => needed.includes(id));
}

/** Solid needs the condition to be reactive in Node. Puppeteer cannot start with it. */
const flagsFor = ({ scenario }) => [
  '--expose-gc',
  ...(scenario === 'react' ? [] : ['--conditions=browser']),
];

const measure = (suite, name, workload) =>
  Number(
    execFileSync(
      process.execPath,
      [...flagsFor(workload), file('measure.mjs'), suite.name, name, workload.id],
      { env: { ...process.env, NODE_ENV: 'production' }, stdio: ['ignore', 'pipe', 'inherit'] },
    ),
  );

/** All run once. After that, a peer that took twice as long as the best has no say in the ratio. */
function contendersFor({ REFERENCES }, { others, against = {} }, samples) {
  if (!samples.espalier) return others;
  const peers = others.filter((name) => against.only?.includes(name) ?? !REFERENCES.includes(name));
  const best = Math.min(...peers.map((name) => samples[name][0]));
  return others.filter(
    (name) => against.also?.includes(name) || (peers.includes(name) && samples[name][0] < best * 2),
  );
}

/** Gives `figures[workload][contender]`. Repeats are interleaved, so a slow minute hits everyone. */
function runSuite(suite, workloads) {
  const samples = Object.fromEntries(workloads.map(({ id }) => [id, {}]));
  for (let repeat = 1; repeat <= repeats; repeat++) {
    for (const workload of workloads.filter((one) => repeat <= (one.repeats ?? repeats))) {
      console.error(`${suite.name} ${repeat}/${repeats}: ${workload.title}`);
      const names = ['espalier', ...contendersFor(suite, workload, samples[workload.id])];
      for (const name of repeat % 2 ? names : names.reverse()) {
        (samples[workload.id][name] ??= []).push(measure(suite, name, workload));
      }
    }
  }
  for (const byName of Object.values(samples)) {
    for (const name of Object.keys(byName)) byName[name] = median(byName[name]);
  }
  return samples;
}

/** Replaces what stands between `<!-- name -->` and the next `<!-- end -->`. */
async function publish(name, text) {
  const page = file('../docs/performance.md');
  const { format, resolveConfig } = await import('prettier');
  const section = new RegExp(`(?<=<!-- ${name} -->)[^]*?(?=<!-- end -->)`);
  const next = readFileSync(page, 'utf8').replace(section, () => `\n\n${text}\n\n`);
  writeFileSync(page, await format(next, { ...(await resolveConfig(page)), filepath: page }));
}

for (const suite of SUITES) {
  const workloads = workloadsOf(suite);
  if (!workloads.length) continue;
  const figures = runSuite(suite, workloads);
  const text = report(suite, workloads, figures);
  console.log(`## ${suite.TITLE}\n\n${text}\n`);
  if (!options.publish) continue;
  await publish(suite.name, text);
  const chart = CHARTS[suite.name];
  if (chart) writeFileSync(file(`../docs/${chart.file}`), drawChart(chart, suite, figures));
}

const machine = await describeMachine(repeats);
console.log(machine);
if (options.publish) {
  await publish('machine', machine);
  await publish('sizes', await reportSizes());
}
