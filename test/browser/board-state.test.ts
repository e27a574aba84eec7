import { resolve } from 'node:path';
import ts from 'typescript';
import { expect, it } from 'vitest';
import { createBoard } from '../../examples/board/state/board';

/** A board whose first column has a card for each title, at that rank. */
function boardOf(ranks) {
  const card = (title) => ({
    title,
    points: 1,
    priority: 'low',
    column: 'todo',
    rank: ranks[title],
  });
  return createBoard(Object.fromEntries(Object.keys(ranks).map((id) => [id, card(id)])));
}
const orderOf = (board) => board.columns.todo.shown.get().join(' ');

it('the board example compiles under strict, against the built declarations', () => {
  const folder = resolve('examples/board');
  const { config } = ts.readConfigFile(`${folder}/tsconfig.json`, ts.sys.readFile);
  const { fileNames, options } = ts.parseJsonConfigFileContent(config, ts.sys, folder);
  const program = ts.createProgram(fileNames, options);
  expect(options.strict).toBe(true);
  expect(program.getSourceFile(`${folder}/main.tsx`)).toBeDefined();
  expect(program.getSourceFile(resolve('dist/index.d.mts'))).toBeDefined();
  const report = ts.formatDiagnostics(ts.getPreEmitDiagnostics(program), ts.createCompilerHost({}));
  expect(report).toBe('');
});

it('the board keeps its order when moves use up the ranks in a gap', () => {
  const board = boardOf({ a: 1, b: 2, c: 3 });
  for (let move = 0; move < 120; move++) {
    const [top, middle, bottom] = board.columns.todo.shown.get();
    board.moveCard(bottom, { column: 'todo', index: 1 });
    expect(orderOf(board)).toBe(`${top} ${bottom} ${middle}`);
  }
});

it('the board moves a card between two of equal rank, as one step', () => {
  const board = boardOf({ b: 1, a: 1, c: 2 });
  board.moveCard('c', { column: 'todo', index: 1 });
  expect(orderOf(board)).toBe('a c b');
  board.history.undo();
  expect(board.store.get('cards')).toEqual(board.store.initial.cards);
});

it('the board leaves hidden cards in order when a card is moved under a filter', () => {
  const board = boardOf({ x1: 1, hidden: 2, x2: 3, x3: 4 });
  board.store.set('view.filter', 'x');
  board.moveCard('x3', { column: 'todo', index: 1 });
  board.store.set('view.filter', '');
  expect(orderOf(board)).toBe('x1 hidden x3 x2');
});

it('the board does not bring a deleted card back for a late edit or move', () => {
  const board = boardOf({ a: 1, b: 2 });
  board.deleteCard('a');
  board.editCard('a', 'points', 5);
  board.moveCard('a', { column: 'done', index: 0 });
  expect(board.store.keys('cards')).toEqual(['b']);
});
