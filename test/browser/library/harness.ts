import { expect, it } from 'vitest';
import { describeInBrowsers, eventually } from '../browsers';

const COUNT_VISITS = `window.visits = localStorage.visits = Number(localStorage.visits ?? 0) + 1;`;

describeInBrowsers('the browser harness', ({ open, openScript, newProfile, takeErrors }) => {
  it('shares storage among the tabs of a profile, and with no other profile', async () => {
    await openScript(COUNT_VISITS);
    const tabs = [await openScript(COUNT_VISITS), await newProfile().openScript(COUNT_VISITS)];
    expect(await Promise.all(tabs.map((tab) => tab.evaluate('visits')))).toEqual([2, 1]);
  });

  it('keeps every tab visible', async () => {
    const tabs = [await open(), await open(), await newProfile().open()];
    for (const tab of tabs) expect(await tab.evaluate('document.visibilityState')).toBe('visible');
  });

  it('hears what a page throws or rejects with as it loads', async () => {
    await openScript(`Promise.reject(new Error('rejected')); throw new Error('thrown');`);
    const heard = [];
    await eventually(() => (heard.push(...takeErrors()), heard.join())).toMatch(
      /thrown.*rejected/s,
    );
  });
});
