import { compile } from 'svelte/compiler';
import { expect, it } from 'vitest';
import { describeInBrowsers, fill, textsOf } from '../browsers';

const field = (binding, mount) => `
  import { createStore } from 'espalier';
  import { usePath } from 'espalier/${binding}';
  const store = (window.store = createStore({ text: 'ad' }));
  function Field() {
    const [text, setText] = usePath(store, 'text');
    return <input value={text} onInput={(event) => setText(event.target.value)} />;
  }
  const root = document.body.appendChild(document.createElement('div'));
  ${mount}`;

describeInBrowsers('frameworks in a browser', ({ openScript }) => {
  it.each([
    [
      'React',
      field(
        'react',
        `import { createRoot } from 'react-dom/client'; createRoot(root).render(<Field />);`,
      ).replace('onInput', 'onChange'),
    ],
    [
      'Preact',
      `/** @jsxImportSource preact */${field('preact', `import { render } from 'preact'; render(<Field />, root);`)}`,
    ],
  ])('%s keeps the caret in place in a controlled input', async (_, source) => {
    const page = await openScript(source);
    await page.locator('input').click();
    await page.keyboard.press('Home');
    await page.keyboard.press('ArrowRight');
    await page.keyboard.type('bc');
    const state = () => [window.store.get('text'), document.querySelector('input').selectionStart];
    expect(await page.evaluate(state)).toEqual(['abcd', 3]);
  });

  it('a Svelte component reads $x, binds to it, and lets go when it unmounts', async () => {
    const { js } = compile(
      `<script>let { name, loud } = $props();</script><input bind:value={$name} /><p>{$loud}</p>`,
      { name: 'Greeting' },
    );
    const page = await openScript(
      `${js.code}
      import { computed, createStore, cursor } from 'espalier';
      import { mount, unmount } from 'svelte';
      const store = createStore({ name: 'Ada' });
      const props = { name: cursor(store, 'name'), loud: computed(store, (get) => get('name') + '!') };
      const app = mount(Greeting, { target: document.body, props });
      window.finish = async () => (await unmount(app), [store.get('name'), store.subscribers('name')]);`,
    );
    expect(await textsOf(page, 'p')).toEqual(['Ada!']);
    await fill(page, 'input', 'Grace');
    expect(await textsOf(page, 'p')).toEqual(['Grace!']);
    expect(await page.evaluate(() => window.finish())).toEqual(['Grace', 0]);
  });
});
