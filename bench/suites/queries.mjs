import { measureQuery } from '../queries/scenarios.mjs';

export const TITLE = 'Live queries';
export const measure = measureQuery;

const PEERS = ['mobx', 'tinybase', 'tanstack-db'];
export const REFERENCES = ['plain'];
export const NAMES = {
  mobx: 'MobX',
  tinybase: 'TinyBase',
  'tanstack-db': 'TanStack DB',
  plain: 'filter and sort',
};

/** One edit beside the peers, and then alone among fewer and more rows. */
function edits(view, title, target) {
  const among = (rows) => ({
    id: `query-${view}-${rows}`,
    title: `${title}, ${rows.toLocaleString('en')} rows`,
    scenario: 'edit',
    view,
    rows,
    others: [],
  });
  return [
    { ...among(10_000), target, others: PEERS },
    among(1000),
    { ...among(100_000), growth: { from: `query-${view}-1000`, limit: 3 } },
  ];
}

const onTop = (scenario, title, more) => ({
  id: `query-${scenario}`,
  title,
  scenario,
  view: 'top',
  rows: 10_000,
  others: PEERS,
  ...more,
});

/** These have to look at every row, so the mark is a plain `filter` and `sort`. */
const nearPlain = (scenario, title) =>
  onTop(scenario, title, {
    others: [...PEERS, ...REFERENCES],
    target: 1 / 3,
    against: { id: `query-${scenario}`, only: REFERENCES },
  });

export const WORKLOADS = [
  ...edits('ids', 'A title is edited, with a listener on the ids', 1),
  ...edits('sum', 'Points are edited, with a listener on their sum', 4),
  ...edits('top', 'A rank is edited, with a listener on the first 50', 30),
  onTop('churn', 'A row is added and removed, with a listener on the first 50'),
  nearPlain('build', 'The first 50 are built for the first time'),
  nearPlain('filter', 'The filter text of the first 50 changes'),
  onTop('heap', 'Heap per row, for the data and the first 50', { unit: 'bytes', repeats: 1 }),
];
