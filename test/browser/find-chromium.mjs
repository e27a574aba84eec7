import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';

const NAMES = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable', 'chrome'];

export const MISSING = 'No Chromium was found on PATH or in CHROME_PATH';

export const executablePath =
  process.env.CHROME_PATH ||
  NAMES.flatMap((name) => process.env.PATH.split(delimiter).map((dir) => join(dir, name))).find(
    (file) => existsSync(file),
  );
