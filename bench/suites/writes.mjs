import { measureWrites } from '../write-scenarios.mjs';

export const TITLE = 'Writes';
export const measure = async (name, workload) =>
  workload.scenario === 'react'
    ? (await import('../react-table.mjs')).measureReactTable(name, workload)
    : measureWrites(name, workload);

const PEERS = [
  'zustand',
  'valtio',
  'legend-state',
  'mobx',
  'tinybase',
  'solid',
  'vue',
  'nanostores',
];
export const REFERENCES = ['signals', 'tanstack-store', 'callbacks'];
export const NAMES = {
  zustand: 'zustand',
  valtio: 'valtio',
  'legend-state': 'Legend-State',
  mobx: 'MobX',
  tinybase: 'TinyBase',
  solid: 'Solid',
  vue: 'Vue',
  nanostores: 'nanostores',
  mutative: 'mutative',
  signals: 'Signals',
  'tanstack-store': 'TanStack Store',
  callbacks: 'Callbacks',
};
const SNAPSHOT_PEERS = ['zustand', 'nanostores'];

const write = (rows, target) => ({
  id: `write-${rows}`,
  title: `One write, ${rows.toLocaleString('en')} ${rows > 1 ? 'rows' : 'row'}`,
  scenario: 'write',
  rows,
  target,
  others: [...PEERS, ...REFERENCES],
});

const withAddOns = (rows) => ({
  id: `add-ons-${rows}`,
  title: `One write with persist, history and patches, ${rows.toLocaleString('en')} rows`,
  scenario: 'write',
  rows,
  addOns: true,
  target: 1,
  others: [],
  // The peers carry no add-ons at all.
  against: { id: `write-${rows}`, only: SNAPSHOT_PEERS },
});

export const WORKLOADS = [
  write(1, 1.3),
  write(100),
  write(1000, 3),
  write(10_000, 3),
  write(100_000, 1.5),
  {
    id: 'string',
    title: 'One write by string path',
    scenario: 'write',
    method: 'writeByString',
    target: 2,
    others: [],
    against: { id: 'write-10000' },
  },
  {
    id: 'batch',
    title: '100 writes in a batch',
    scenario: 'batch',
    target: 2,
    others: [...PEERS, ...REFERENCES],
  },
  {
    id: 'replace',
    title: 'A new array in which 1% differ',
    scenario: 'replace',
    target: 1.3,
    others: PEERS,
  },
  {
    id: 'lifecycle',
    title: 'Create, subscribe to each row, unsubscribe',
    scenario: 'lifecycle',
    target: 1.5,
    others: [...PEERS, ...REFERENCES],
  },
  {
    id: 'heap',
    title: 'Heap per subscribed row',
    scenario: 'heap',
    unit: 'bytes',
    limit: 500,
    others: [...PEERS, ...REFERENCES],
  },
  {
    id: 'keyed',
    title: 'One write, rows keyed by string ids',
    scenario: 'write',
    keyed: true,
    target: 1,
    others: PEERS,
    against: { only: SNAPSHOT_PEERS },
  },
  {
    id: 'rows-too',
    title: 'One write, with a listener on `rows` as well',
    scenario: 'write',
    onRows: 'too',
    target: 1,
    others: SNAPSHOT_PEERS,
  },
  {
    id: 'rows-only',
    title: 'One write, with a listener on `rows` alone',
    scenario: 'write',
    onRows: 'only',
    target: 1,
    others: SNAPSHOT_PEERS,
  },
  {
    id: 'draft-row',
    title: 'A draft of one row, with a listener on `rows`',
    scenario: 'write',
    method: 'draftRow',
    drafts: true,
    onRows: 'only',
    target: 1,
    others: ['zustand', 'mutative'],
  },
  {
    id: 'draft-root',
    title: 'A draft of the root, with a listener on `rows`',
    scenario: 'write',
    method: 'draftRoot',
    drafts: true,
    onRows: 'only',
    target: 1,
    others: ['zustand', 'mutative'],
  },
  withAddOns(1000),
  withAddOns(100_000),
  {
    id: 'react',
    title: 'One update of a React table, in Chromium',
    scenario: 'react',
    target: 1,
    others: ['zustand'],
  },
].map((workload) => ({ rows: 10_000, ...workload }));
