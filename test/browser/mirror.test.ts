import { expect, it } from 'vitest';
import { createExampleServer } from '../../examples/serve.mjs';
import { describeInChromium } from './chromium';

describeInChromium(
  'the mirror example',
  (open) => {
    it('sends each change across once, as a small patch, and shows markup as text', async () => {
      const page = await open('/mirror/');
      await page.fill('#text', '<b>ho');
      await page.getByText('ho: 1').waitFor();
      await page.fill('#text', '<b>ho ho');
      await page.getByText('ho: 2').waitFor();

      expect(await page.locator('#counts li').allTextContents()).toEqual(['b: 1', 'ho: 2']);
      expect((await page.locator('#log li').allTextContents()).reverse()).toEqual([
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
