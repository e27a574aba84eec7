import { duration } from './report.mjs';

/** For a suite: its chart, and the ids of the workloads that differ only in their number of rows. */
export const CHARTS = {
  board: {
    file: 'board.svg',
    title: 'One edit on a board with queries, rules, undo and saving (lower is better)',
    ids: /^board-points/,
  },
  writes: {
    file: 'performance.svg',
    title: 'Time for one write, with a listener on every row (lower is better)',
    ids: /^write-/,
  },
};

const [WIDTH, HEIGHT] = [760, 420];
const [LEFT, RIGHT, TOP, BOTTOM] = [70, 570, 50, 370];
const LABEL_HEIGHT = 16;
const COLOURS = [
  '#1a7f37',
  '#cf222e',
  '#0969da',
  '#8250df',
  '#bc4c00',
  '#bf3989',
  '#1b7c83',
  '#7d6b00',
  '#57606a',
];

/** Places a value between two powers of ten on a logarithmic axis. */
const axis = (low, high, from, to) => (value) =>
  Math.round(from + ((Math.log10(value) - low) / (high - low)) * (to - from));

const label = (x, y, text, attributes = '') =>
  `<text x="${x}" y="${y}" ${attributes}>${text}</text>`;

/** Time per write against rows, one line for each library, as SVG. */
export function drawChart({ title, ids }, { WORKLOADS, NAMES, REFERENCES }, figures) {
  const writes = WORKLOADS.filter(({ id }) => ids.test(id)).sort((a, b) => a.rows - b.rows);
  const peers = writes[0].others.filter((name) => !REFERENCES.includes(name));
  const lines = ['espalier', ...peers].map((name, at) => ({
    name,
    colour: COLOURS[at],
    times: writes.map(({ id }) => figures[id][name]),
  }));
  const powers = lines.flatMap(({ times }) => times.map(Math.log10));
  const [low, high] = [Math.floor(Math.min(...powers)), Math.ceil(Math.max(...powers))];
  const x = axis(Math.log10(writes[0].rows), Math.log10(writes.at(-1).rows), LEFT, RIGHT);
  const y = axis(low, high, BOTTOM, TOP);

  const parts = [];
  for (let power = low; power <= high; power++) {
    const level = y(10 ** power);
    parts.push(`<path d="M${LEFT} ${level}H${RIGHT}" stroke="#e1e4e8"/>`);
    parts.push(label(LEFT - 8, level + 4, duration(10 ** power), 'text-anchor="end"'));
  }
  for (const { rows } of writes) {
    parts.push(label(x(rows), BOTTOM + 20, rows.toLocaleString('en'), 'text-anchor="middle"'));
  }

  // From the top down, so that a label can move below the one before it.
  let floor = 0;
  for (const { name, colour, times } of lines.sort((a, b) => b.times.at(-1) - a.times.at(-1))) {
    const points = times.map((time, at) => `${x(writes[at].rows)},${y(time)}`).join(' ');
    const [stroke, weight] = name === 'espalier' ? [3.5, 700] : [1.5, 400];
    floor = Math.max(y(times.at(-1)) + 4, floor + LABEL_HEIGHT);
    parts.push(
      `<polyline points="${points}" fill="none" stroke="${colour}" stroke-width="${stroke}"/>`,
      label(
        RIGHT + 10,
        floor,
        `${NAMES[name] ?? name}, ${duration(times.at(-1))}`,
        `fill="${colour}" font-weight="${weight}"`,
      ),
    );
  }

  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${HEIGHT}" width="${WIDTH}" role="img" font-family="system-ui, sans-serif" font-size="13" fill="#57606a">`,
    `<title>${title}</title>`,
    `<rect width="${WIDTH}" height="${HEIGHT}" rx="8" fill="#fff"/>`,
    label(LEFT, 28, title, 'font-size="15" font-weight="600" fill="#1f2328"'),
    label(
      (LEFT + RIGHT) / 2,
      HEIGHT - 10,
      'Rows (both axes are logarithmic)',
      'text-anchor="middle"',
    ),
    ...parts,
    '</svg>\n',
  ].join('\n');
}
