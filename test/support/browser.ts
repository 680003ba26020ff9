import { chromium } from 'playwright-core';
import { findProgram } from './corpus.js';

/** For `describe.skipIf(!chromiumPath)`. */
export const chromiumPath = process.env.RICELET_CHROMIUM ?? findProgram('chromium');

/** Headless Chromium with a new profile, kept from calling home. The caller closes it. */
export function launchBrowser() {
  return chromium.launch({
    executablePath: chromiumPath,
    args: [
      '--disable-gpu',
      '--disable-quic',
      '--no-first-run',
      '--disable-background-networking',
      '--disable-component-update',
      '--disable-sync',
    ],
  });
}
