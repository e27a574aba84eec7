import v8 from 'node:v8';
import { describe, expect, it } from 'vitest';
import { memoryStorage, reopen, start, storageWith } from './storages';

const hide = (value) => btoa(JSON.stringify(value));
const reveal = (text) => JSON.parse(atob(text));
const json = (replacer, reviver) => ({
  stringify: (value) => JSON.stringify(value, replacer),
  parse: (text) => JSON.parse(text, reviver),
});
const under = (name, convert) => (key, value) => (key === name ? convert(value) : value);

describe.each(['flush', 'stop'])('after %s, a serializer', (end) => {
  function save(serializer, initial, values) {
    const storage = memoryStorage();
    const app = start(storage, initial, { serializer });
    app.store.setAll(values);
    app[end]();
    const again = start(memoryStorage(storage.contents()), initial, { serializer });
    expect([app.errors, again.errors]).toEqual([[], []]);
    return { text: JSON.stringify(storage.contents()), state: again.store.get() };
  }

  it.each([
    ['password', { form: { password: '', name: 'Ada' } }],
    ['form', { form: { password: '', name: '' } }],
  ])('keeps out what it drops under the key %s', (key, expected) => {
    const { text, state } = save(
      json(under(key, () => undefined)),
      { form: { password: '', name: '' } },
      { 'form.password': 'hunter2', 'form.name': 'Ada' },
    );
    expect(text).not.toContain('hunter2');
    expect(state).toEqual(expected);
  });

  it.each(['token', 'users', 'value'])('hides what it encodes under the key %s', (key) => {
    const { text, state } = save(
      json(under(key, hide), under(key, reveal)),
      { users: [{}, {}] },
      { 'users.1.token': 'hunter2' },
    );
    expect(text).not.toContain('hunter2');
    expect(state).toEqual({ users: [{}, { token: 'hunter2' }] });
  });

  it('revives by key, even one that the format has too', () => {
    const serializer = json(
      undefined,
      under('time', (text) => new Date(text)),
    );
    const { state } = save(serializer, { alarm: {} }, { 'alarm.time': new Date(5) });
    expect(state).toEqual({ alarm: { time: new Date(5) } });
  });

  it('revives values, and not the keys that look like them', () => {
    const reviver = (_, value) => (/^\d{4}-\d\d-\d\d/.test(value) ? new Date(value) : value);
    const { state } = save(json(undefined, reviver), {}, { 'days.2020-01-02': new Date(5) });
    expect(state).toEqual({ days: { '2020-01-02': new Date(5) } });
  });
});

it('keeps what was adopted through a serializer whose text is JSON, wherever it is killed', () => {
  const serializer = {
    stringify: (value) => JSON.stringify({ cipher: hide(value) }),
    parse: (text) => reveal(JSON.parse(text).cipher),
  };
  const options = { serializer, adopt: (text) => JSON.parse(text).state };
  const storage = memoryStorage({ app: '{"state":{"bears":3}}' });
  const moments = [];
  storage.before = (method) => method !== 'getItem' && moments.push(storage.contents());
  start(storage, {}, options).stop();
  for (const contents of [...moments, storage.contents()]) {
    expect(reopen(memoryStorage(contents), {}, options)).toEqual({ bears: 3 });
  }
});

it('leaves the log for the right password after a save with a wrong one', () => {
  const locked = (password) => ({
    serializer: {
      stringify: (value) => password + hide(value),
      parse(text) {
        if (!text.startsWith(password)) throw new Error('wrong password');
        return reveal(text.slice(password.length));
      },
    },
  });
  const first = memoryStorage();
  const { store, flush } = start(first, {}, locked('right'));
  store.set('note', 'kept');
  flush();

  const storage = memoryStorage(first.contents());
  const wrong = start(storage, {}, locked('wrong'));
  wrong.store.set('tries', 1);
  wrong.stop();
  expect(reopen(storage, {}, locked('right'))).toEqual({ note: 'kept' });
});

describe('a serializer that was written for format 1', () => {
  async function refusalOf(stringify) {
    const storage = memoryStorage();
    const serializer = { stringify, parse: JSON.parse };
    const { store, flush, errors } = start(
      storage,
      { form: { name: '', password: '' } },
      { serializer },
    );
    store.set('form.password', 'hunter2');
    await expect(flush()).rejects.toMatchObject({ code: 'NOT_SERIALIZABLE' });
    expect(JSON.stringify(storage.contents())).not.toMatch(/hunter2|_log/);
    expect(store.get('form.password')).toBe('hunter2');
    return errors;
  }

  it("is reported at the first save if it keeps only that format's fields", async () => {
    const fields = ['version', 'value', 'removed', 'name', 'password'];
    const errors = await refusalOf((entry) => JSON.stringify(entry, fields));
    expect(errors).toMatchObject([{ message: expect.stringMatching(/read back.*exclude/) }]);
  });

  it.each([
    ['deletes', (entry) => (delete entry.value.password, entry)],
    ['blanks', (entry) => ({ ...entry, value: { ...entry.value, password: undefined } })],
  ])('does not get to store a field of entry.value that it %s', async (_, clean) => {
    const errors = await refusalOf((entry) => JSON.stringify(clean(entry)));
    expect(errors).toMatchObject([
      { path: ['form', 'password'], message: expect.stringContaining('exclude') },
    ]);
  });
});

it('an edit stays in its place with a serializer that gives one object for several', () => {
  const serializer = {
    stringify: (value) => v8.serialize(value).toString('base64'),
    parse: (text) => v8.deserialize(Buffer.from(text, 'base64')),
  };
  const storage = storageWith({ rows: Array(2).fill({ done: false }) }, {}, { serializer });
  const { store, flush } = start(storage, {}, { serializer });
  store.set('rows.0.done', true);
  flush();
  expect(reopen(storage, {}, { serializer }).rows).toEqual([{ done: true }, { done: false }]);
});
