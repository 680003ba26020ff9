// Makes dist/viewer.html: the page with its style, its script and its worker inside it.
import { createHash } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { build } from 'esbuild';

async function bundled(entry, define = {}) {
  const options = { entryPoints: [`src/viewer/${entry}`], bundle: true, minify: true, write: false, define };
  return (await build({ ...options, target: 'es2022', logLevel: 'warning' })).outputFiles[0].text;
}

const script = await bundled('page/main.ts', {
  WORKER_SOURCE: JSON.stringify(await bundled('worker/main.ts')),
});
const style = await bundled('page/style.css');
const page = readFileSync('src/viewer/page/index.html', 'utf8')
  .replace('SCRIPT_HASH', `sha256-${createHash('sha256').update(script).digest('base64')}`)
  .replace('<link rel="stylesheet" href="style.css">', () => `<style>${style}</style>`)
  .replace('<script src="main.ts"></script>', () => `<script>${script}</script>`);
writeFileSync('dist/viewer.html', page);
