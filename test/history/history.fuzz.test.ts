import { createStore } from 'espalier';
import { createHistory } from 'espalier/history';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { fuzzing } from '../fuzzing';
import { commit, json, state, writes } from '../patch/edits';

const commits = fc.array(writes, { maxLength: 8 });

it('undoes any commits all the way back, and redoes them, through the same states', () => {
  fc.assert(
    fc.property(state, commits, fc.boolean(), (initial, made, batched) => {
      const store = createStore(initial, { freeze: true });
      const { undo, redo } = createHistory(store);
      const visited = [initial];
      for (const one of made) {
        commit(store, one);
        visited.push(store.get());
      }
      const expectVisited = () => expect(visited).toContainEqual(store.get());
      const walk = (move) => {
        while (move()) expectVisited();
      };
      if (batched) store.batch(() => walk(undo));
      else walk(undo);
      expect(store.get()).toEqual(initial);
      walk(redo);
      expect(store.get()).toEqual(visited.at(-1));
    }),
    fuzzing(300),
  );
});

it('gives back the same JSON text, order of keys included, for any value replaced by any other', () => {
  fc.assert(
    fc.property(fc.array(json, { minLength: 2, maxLength: 4 }), (values) => {
      const store = createStore({ value: values[0] });
      const { undo, redo } = createHistory(store, { groupWithin: Infinity });
      for (const value of values) store.set('value', value);
      undo();
      expect(JSON.stringify(store.get('value'))).toBe(JSON.stringify(values[0]));
      redo();
      expect(JSON.stringify(store.get('value'))).toBe(JSON.stringify(values.at(-1)));
    }),
    fuzzing(500),
  );
});

it('with paths, takes those back and leaves the rest as it was written last', () => {
  fc.assert(
    fc.property(state, fc.array(fc.oneof(state, writes)), (initial, made) => {
      const store = createStore({ root: initial });
      const { undo } = createHistory(store, { paths: ['root.a', 'root.b'] });
      const scratch = createStore(initial);
      for (const one of made) {
        if (Array.isArray(one)) commit(scratch, one);
        else scratch.reset(one);
        store.set('root', { ...scratch.get() });
      }
      const last = store.get('root');
      while (undo());
      expect(store.get('root')).toEqual({ ...last, a: initial.a, b: initial.b });
    }),
    fuzzing(200),
  );
});
