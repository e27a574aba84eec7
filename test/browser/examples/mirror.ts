import { expect, it } from 'vitest';
import { createExampleServer } from '../../../examples/serve.mjs';
import { describeInBrowsers, eventually, fill, textsOf } from '../browsers';

describeInBrowsers(
  'the mirror example',
  ({ open }) => {
    it('sends each change across once, as a small patch, and shows markup as text', async () => {
      const page = await open('/mirror/');
      await fill(page, '#text', '<b>ho');
      await eventually(() => textsOf(page, '#counts li')).toContain('ho: 1');
      await fill(page, '#text', '<b>ho ho');
      await eventually(() => textsOf(page, '#counts li')).toContain('ho: 2');

      expect(await textsOf(page, '#counts li')).toEqual(['b: 1', 'ho: 2']);
      expect((await textsOf(page, '#log li')).reverse()).toEqual([
        'sent [{"op":"replace","path":"/text","value":"<b>ho"}]',
        expect.stringMatching(/^received \[{"op":"add","path":"\/counts\/0"/),
        'sent [{"op":"replace","path":"/text","value":"<b>ho ho"}]',
        'received [{"op":"replace","path":"/counts/1/count","value":2}]',
      ]);
    });

    it('has a Worker that answers a patch without echoing it', async () => {
      const page = await open('/mirror/');
      const received = await page.evaluate(async () => {
        const worker = new Worker('worker.js', { type: 'module' });
        const first = new Promise((resolve) => (worker.onmessage = ({ data }) => resolve(data)));
        worker.postMessage([{ op: 'replace', path: '/text', value: 'hi' }]);
        return first;
      });
      expect(received).toEqual([{ op: 'add', path: '/counts/0', value: { word: 'hi', count: 1 } }]);
    });
  },
  { server: createExampleServer },
);
