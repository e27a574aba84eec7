// Finds and starts the installed browsers, for the tests and the benchmarks.

import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import puppeteer from 'puppeteer-core';

const CHROMIUM_ARGS = [
  '--disable-gpu',
  '--disable-quic',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
  // Each window would otherwise start processes for its address bar's popups, and a spare one.
  '--disable-features=WebUIOmniboxPopup,WebUIOmniboxAimPopup,SpareRendererForSitePerProcess',
  // Some services ignore the flags above. With no name resolving, they have nowhere to go.
  '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1',
  // Chromium refuses to start its sandbox as root. Everyone else keeps the protection.
  ...(process.getuid?.() === 0 ? ['--no-sandbox'] : []),
];

const FIREFOX_PREFS = {
  'app.normandy.enabled': false,
  'browser.region.network.url': '',
  'browser.region.update.enabled': false,
  'browser.topsites.contile.enabled': false,
  'dom.push.connection.enabled': false,
  'extensions.blocklist.enabled': false,
  'extensions.systemAddon.update.enabled': false,
  'network.captive-portal-service.enabled': false,
  'network.connectivity-service.enabled': false,
  'services.settings.server': 'data:,#remote-settings-dummy/v1',
  // As in Chromium, no name resolves: 5 turns off DNS over HTTPS.
  'network.dns.disabled': true,
  'network.trr.mode': 5,
  // Spare processes and pages, started in case they are wanted, only slow a short run down.
  'browser.newtab.preload': false,
  'dom.ipc.processPrelaunch.enabled': false,
};

const BROWSERS = {
  Chromium: {
    variable: 'CHROME_PATH',
    commands: ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable', 'chrome'],
    options: { browser: 'chrome', args: CHROMIUM_ARGS },
  },
  Firefox: {
    variable: 'FIREFOX_PATH',
    commands: ['firefox-esr', 'firefox'],
    options: {
      browser: 'firefox',
      // A release build heeds `services.settings.server` only with this variable.
      env: { ...process.env, MOZ_REMOTE_SETTINGS_DEVTOOLS: '1' },
    },
  },
};

export const BROWSER_NAMES = Object.keys(BROWSERS);

/** The file that starts a browser, or `undefined` if it is not installed. */
export function findBrowser(name) {
  const { variable, commands } = BROWSERS[name];
  const folders = process.env.PATH.split(delimiter);
  const files = commands.flatMap((command) => folders.map((folder) => join(folder, command)));
  return process.env[variable] || files.find((file) => existsSync(file));
}

export const describeMissing = (name) =>
  `No ${name} was found on PATH or in ${BROWSERS[name].variable}`;

/** Starts "Chromium" or "Firefox", headless and with an empty profile. The caller closes it. */
export async function launchBrowser(name, options = {}, prefs = {}) {
  const executablePath = findBrowser(name);
  if (!executablePath) throw new Error(`${describeMissing(name)}. Install it.`);
  return puppeteer.launch({
    ...BROWSERS[name].options,
    extraPrefsFirefox: { ...FIREFOX_PREFS, ...prefs },
    ...options,
    executablePath,
    timeout: 100_000,
  });
}
