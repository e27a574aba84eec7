import { readFileSync } from 'node:fs';
import { cpus } from 'node:os';
import { chromiumVersion } from './react-table.mjs';
import { BUNDLES, sizeOf, TINYBASE_APP } from './size.mjs';

export function median(samples) {
  const sorted = samples.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

const round = (number, digits = 3) => Number(number.toPrecision(digits)).toLocaleString('en');

export function duration(ns) {
  if (ns < 1e3) return `${round(ns)} ns`;
  if (ns < 1e6) return `${round(ns / 1e3)} µs`;
  return ns < 1e9 ? `${round(ns / 1e6)} ms` : `${round(ns / 1e9)} s`;
}

const show = (workload, figure) => {
  if (figure === undefined) return '';
  return workload.unit === 'bytes'
    ? `${Math.round(figure).toLocaleString('en')} B`
    : duration(figure);
};

const table = (head, rows) =>
  [head, head.map((_, at) => (at ? '--:' : ':--')), ...rows]
    .map((cells) => `| ${cells.join(' | ')} |`)
    .join('\n');

const times = (ratio) => `${ratio < 100 ? ratio.toFixed(2) : round(ratio)}×`;
const verdict = (goal, isMet) => goal + (isMet ? '' : ', **missed**');

/** espalier beside the best peer that the workload's target is about. */
function summary({ NAMES, REFERENCES }, workload, figures) {
  const { id, title, target, limit, growth, against = {} } = workload;
  const own = figures[id].espalier;
  const others = figures[against.id ?? id];
  const [best] = (against.only ?? Object.keys(NAMES).filter((name) => !REFERENCES.includes(name)))
    .filter((name) => name in others)
    .sort((a, b) => others[a] - others[b]);

  const goals = [];
  if (target) goals.push(verdict(`${round(target, 2)}×`, others[best] / own >= target));
  if (limit) goals.push(verdict(show(workload, limit), own <= limit));
  if (growth) {
    const ratio = own / figures[growth.from].espalier;
    goals.push(verdict(`grows ${times(ratio)}, of ${growth.limit}×`, ratio <= growth.limit));
  }
  const peer = best
    ? [`${NAMES[best]}, ${show(workload, others[best])}`, times(others[best] / own)]
    : ['', ''];
  return [title, show(workload, own), ...peer, goals.join('; ')];
}

function versions() {
  const read = (path) => JSON.parse(readFileSync(new URL(path, import.meta.url), 'utf8'));
  return Object.keys(read('package.json').dependencies)
    .map((name) => `${name} ${read(`node_modules/${name}/package.json`).version}`)
    .join(', ');
}

const sizes = () =>
  Promise.all(
    [...BUNDLES, TINYBASE_APP].map(async (bundle) => [
      bundle.title,
      (bundle.isAddOn ? '+' : '') + (await sizeOf(bundle)).toLocaleString('en'),
    ]),
  );

export const reportSizes = async () => table(['Import', 'Bytes'], await sizes());

/** A suite's results as Markdown: the ratios and, where several peers ran, each one's figure. */
export function report(suite, workloads, figures) {
  const ratios = table(
    ['Workload', 'espalier', 'Best peer', 'Ratio', 'Target'],
    workloads.map((workload) => summary(suite, workload, figures)),
  );
  const crowded = workloads.filter(({ others }) => others.length > 1);
  if (!crowded.length) return ratios;
  const names = Object.keys(suite.NAMES).filter((name) =>
    crowded.some(({ others }) => others.includes(name)),
  );
  const all = table(
    ['Workload', ...names.map((name) => suite.NAMES[name])],
    crowded.map((one) => [one.title, ...names.map((name) => show(one, figures[one.id][name]))]),
  );
  return `${ratios}\n\n<details><summary>Every contender</summary>\n\n${all}\n\n</details>`;
}

export const describeMachine = async (repeats) =>
  `Medians of ${repeats} on ${cpus().length} cores of ${cpus()[0].model.trim()}, with Node ` +
  `${process.versions.node} and Chromium ${await chromiumVersion().catch(() => 'missing')}. ` +
  `Versions: ${versions()}.`;
