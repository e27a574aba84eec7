import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileStorage } from 'espalier/persist/file';
import fc from 'fast-check';
import { describe, expect, it, onTestFinished } from 'vitest';
import { fuzzing } from '../fuzzing';
import { memoryStorage, start as startPersist } from '../persist/storages';
import { DEFAULTS, holding, itemIn, reopen, start } from './support';

const FROZEN = readFileSync('test/remember/fixtures/item-1.txt', 'utf8').trim();
const INITIAL = { ui: { sidebar: true, font: 'serif', zoom: 1 }, tip: 'Hello' };
const STATE = {
  ui: { font: 'serif', zoom: 2 },
  $: '</script>',
  kinds: [new Date(0), new Map([['k', new Set([1n])]]), undefined, -0],
  name: 'Zoë',
};

describe('format 1 of the item', () => {
  it('opens whole', () => {
    expect(reopen(memoryStorage({ app: FROZEN }), { version: 3 }, INITIAL)).toStrictEqual(STATE);
  });

  it('is what is written', () => {
    const storage = memoryStorage();
    const { store, flush } = start(storage, { version: 3 }, INITIAL);
    store.reset(STATE);
    flush();
    expect(storage.data.get('app')).toBe(FROZEN);
  });

  const indented = JSON.stringify(JSON.parse(FROZEN), null, '\t');
  const sorted = JSON.stringify(Object.fromEntries(Object.entries(JSON.parse(FROZEN)).sort()));
  it.each([
    ['tabs and Windows line ends', Buffer.from(`${indented}\n`.replaceAll('\n', '\r\n'))],
    ['a byte-order mark', Buffer.from(`\ufeff${FROZEN}`)],
    ['UTF-16', Buffer.from(`\ufeff${indented}`, 'utf16le')],
    ['sorted fields', Buffer.from(sorted)],
    [
      'escapes, and whole numbers as decimals',
      Buffer.from(FROZEN.replace('ë', '\\u00eb').replace(':3,', ':3.0,')),
    ],
  ])('opens from a file that an editor saved with %s', (_, bytes) => {
    const folder = mkdtempSync(join(tmpdir(), 'remember-'));
    onTestFinished(() => rmSync(folder, { recursive: true }));
    writeFileSync(join(folder, 'app.json'), bytes);
    const { store, errors } = start(fileStorage(folder), { version: 3 }, INITIAL);
    expect([store.get(), errors]).toStrictEqual([STATE, []]);
  });
});

describe('an item with no marker', () => {
  const text = '{"state":{"panels":{"left":false},"price":{"$":["Set",1]}},"version":0}';
  const state = { ...DEFAULTS, panels: { left: false }, price: { $: ['Set', 1] } };

  it('is plain JSON, whose top-level keys replace the defaults whole, after a save too', () => {
    const storage = memoryStorage({ app: text });
    const { store, flush } = start(storage);
    expect([store.get(), storage.writes]).toEqual([state, []]);
    store.set('theme', 'dark');
    flush();
    expect([reopen(storage), itemIn(storage).espalier]).toEqual([{ ...state, theme: 'dark' }, 1]);
  });

  it('is migrated like any other', () => {
    const migrate = ({ panels }) => ({ panels: { right: panels.left } });
    const opened = reopen(memoryStorage({ app: text }), { version: 1, migrate });
    expect(opened).toEqual({ ...DEFAULTS, panels: { right: false } });
  });

  it("is still another library's to persist", () => {
    expect(startPersist(memoryStorage({ app: text })).codes()).toEqual(['CORRUPT_DATA']);
  });
});

describe('persist', () => {
  it.each([
    ['with no adopt', {}],
    ['past its adopt', { adopt: () => ({ wrong: true }) }],
  ])('takes a marked item over whole, %s', async (_, more) => {
    const storage = memoryStorage({ app: FROZEN });
    for (let visit = 0; visit < 2; visit++) {
      const { store, errors, ready, stop } = startPersist(storage, INITIAL, {
        version: 3,
        ...more,
      });
      await ready;
      expect([store.get(), errors]).toStrictEqual([STATE, []]);
      expect(Object.keys(store.get('ui'))).toEqual(['font', 'zoom']);
      stop();
    }
    expect(itemIn(storage).format).toBe(2);
  });

  it('migrates an older item, and leaves a newer one', () => {
    const migrate = (state, from) => ({ theme: `${state.colour} ${from}` });
    const older = startPersist(
      holding({ colour: 'red' }, { version: 1 }),
      {},
      { version: 2, migrate },
    );
    expect(older.store.get()).toEqual({ theme: 'red 1' });
    for (const fields of [{ version: 1 }, { espalier: 2 }]) {
      const storage = holding({ theme: 'dark' }, fields);
      expect([startPersist(storage).codes(), storage.writes]).toEqual([['NEWER_VERSION'], []]);
    }
  });

  it('clears an item that it could not take over', async () => {
    for (const fields of [{ version: 1 }, { espalier: 2 }]) {
      const storage = holding({ token: 'secret' }, fields);
      await startPersist(storage).clear();
      expect(storage.contents()).toEqual({});
    }
  });

  it('leaves NEWER_VERSION for remember, which neither saves over it nor clears it', async () => {
    const storage = holding({ theme: 'dark' });
    const earlier = start(storage);
    startPersist(storage, DEFAULTS).stop();
    const contents = storage.contents();
    for (const { store, flush, clear, codes } of [earlier, start(storage)]) {
      store.set('theme', 'blue');
      await expect(flush()).rejects.toThrow('persist has stored it');
      await expect(clear()).rejects.toThrow('persist has stored it');
      expect(codes()).toEqual(['NEWER_VERSION']);
    }
    expect(storage.contents()).toEqual(contents);
  });
});

it('any text is loaded or reported, never destroyed, and pollutes no prototype', async () => {
  const piece = fc.constantFrom('', '"', '{', '}', '[]', ',', 'null', '1', '"$"', '"__proto__"');
  const damaged = fc
    .tuple(fc.nat(FROZEN.length), fc.nat(12), piece)
    .map(([at, count, put]) => FROZEN.slice(0, at) + put + FROZEN.slice(at + count));
  const key = fc.constantFrom('ui', 'tip', 'zoom', '$', '__proto__', 'constructor');
  const { json } = fc.letrec((tie) => ({
    json: fc.oneof(
      { maxDepth: 3 },
      fc.constantFrom(true, null, 1, []),
      fc.dictionary(key, tie('json')),
    ),
  }));
  const shaped = fc
    .record(
      { state: json, removed: json, version: fc.constantFrom(3, 3, 2, 4, -1), espalier: fc.nat(2) },
      { requiredKeys: ['state', 'version'] },
    )
    .map((fields) => JSON.stringify(fields));

  const outcomes = new Set();
  const property = fc.asyncProperty(fc.oneof(damaged, shaped, fc.json()), async (text) => {
    const storage = memoryStorage({ app: text });
    const { store, flush, codes, stop } = start(storage, { version: 3 }, INITIAL);
    const [code] = codes();
    outcomes.add(code);
    store.set('later', 1);
    await flush().catch(() => {});
    stop();
    if (code === 'NEWER_VERSION' || code === 'MIGRATION_FAILED') {
      expect(storage.contents()).toEqual({ app: text });
      return;
    }
    expect([undefined, 'CORRUPT_DATA', 'UNSAFE_KEY']).toContain(code);
    expect(storage.data.get('app._corrupt1')).toBe(code === 'CORRUPT_DATA' ? text : undefined);
    expect(reopen(storage, { version: 3 }, INITIAL)).toEqual(store.get());
    expect(Object.keys(Object.prototype)).toEqual([]);
  });
  await fc.assert(property, fuzzing(3000));
  expect([...outcomes]).toEqual(expect.arrayContaining([undefined, 'CORRUPT_DATA']));
});
