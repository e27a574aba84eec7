import { readFileSync } from 'node:fs';
import { cpus } from 'node:os';
import { BUNDLES, sizeOf } from './size.mjs';
import { NAMES, PEERS, REFERENCES } from './workloads.mjs';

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
  return workload.scenario === 'heap' ? `${Math.round(figure)} B` : duration(figure);
};

const table = (head, rows) =>
  [head, head.map((_, at) => (at ? '--:' : ':--')), ...rows]
    .map((cells) => `| ${cells.join(' | ')} |`)
    .join('\n');

/** espalier beside the best peer that the workload's target is about. */
function summary(workload, figures) {
  const { id, title, target, limit, against = {} } = workload;
  const own = figures[id].espalier;
  const others = figures[against.id ?? id];
  const [best] = (against.only ?? PEERS)
    .filter((name) => name in others)
    .sort((a, b) => others[a] - others[b]);
  if (!best) return [title, show(workload, own), '', '', ''];

  const ratio = others[best] / own;
  const met = limit ? own <= limit : ratio >= target;
  const goal = limit ? `${limit} B` : target && `${target}×`;
  return [
    title,
    show(workload, own),
    `${NAMES[best]}, ${show(workload, others[best])}`,
    `${ratio.toFixed(2)}×`,
    goal ? goal + (met ? '' : ', **missed**') : '',
  ];
}

function versions() {
  const read = (path) => JSON.parse(readFileSync(new URL(path, import.meta.url), 'utf8'));
  return Object.keys(read('package.json').dependencies)
    .map((name) => `${name} ${read(`node_modules/${name}/package.json`).version}`)
    .join(', ');
}

const sizes = () =>
  Promise.all(
    BUNDLES.map(async (bundle) => [
      bundle.title,
      (bundle.isAddOn ? '+' : '') + (await sizeOf(bundle)).toLocaleString('en'),
    ]),
  );

export const reportSizes = async () => table(['Import', 'Bytes'], await sizes());

/** The results as Markdown: the ratios, every figure, and what they were measured on. */
export function report(workloads, figures, { repeats, browser }) {
  const names = ['espalier', ...PEERS, ...REFERENCES];
  const compared = workloads.filter(({ others }) => others.length);
  return [
    table(
      ['Workload', 'espalier', 'Best peer', 'Ratio', 'Target'],
      workloads.map((workload) => summary(workload, figures)),
    ),
    table(
      ['Workload', ...names.map((name) => NAMES[name])],
      compared.map((one) => [one.title, ...names.map((name) => show(one, figures[one.id][name]))]),
    ),
    `Medians of ${repeats} on ${cpus().length} cores of ${cpus()[0].model.trim()}, ` +
      `with Node ${process.versions.node}${browser ? ` and Chromium ${browser}` : ''}. ` +
      `Versions: ${versions()}.`,
  ].join('\n\n');
}
