import { measureWrites } from '../write-scenarios.mjs';

export const TITLE = 'Writes';
export const measure = measureWrites;

const PEERS = ['zustand', 'valtio', 'legend-state', 'mobx', 'tinybase', 'solid', 'nanostores'];
export const REFERENCES = ['signals', 'callbacks'];
export const NAMES = {
  zustand: 'zustand',
  valtio: 'valtio',
  'legend-state': 'Legend-State',
  mobx: 'MobX',
  tinybase: 'TinyBase',
  solid: 'Solid',
  nanostores: 'nanostores',
  signals: 'Signals',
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
  write(1, 0.9),
  write(100),
  write(1000, 2),
  write(10_000, 2),
  write(100_000, 1.3),
  {
    id: 'string',
    title: 'One write by string path',
    scenario: 'write',
    method: 'writeByString',
    target: 1.3,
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
    title: 'A draft of one row, beside immer',
    scenario: 'write',
    method: 'draftRow',
    drafts: true,
    onRows: 'only',
    target: 1,
    others: ['zustand'],
  },
  {
    id: 'draft-root',
    title: 'A draft of the root, beside immer',
    scenario: 'write',
    method: 'draftRoot',
    drafts: true,
    onRows: 'only',
    target: 1,
    others: ['zustand'],
  },
  withAddOns(1000),
  withAddOns(100_000),
  {
    id: 'save',
    title: 'One write and a save, 100,000 rows',
    scenario: 'write',
    rows: 100_000,
    addOns: true,
    flush: true,
    others: [],
  },
  {
    id: 'react',
    title: 'One update of a React table, in Chromium',
    scenario: 'react',
    target: 1,
    others: ['zustand'],
  },
].map((workload) => ({ rows: 10_000, ...workload }));
