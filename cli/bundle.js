// Bundles the command and its worker into dist/bin. Node takes about a millisecond to load each ES module,
// which for the whole command is many times what compressing a scene takes. One script starts fastest, and
// in it a lazy import still runs only when it is reached.
import { execFileSync } from 'node:child_process';
import {
  copyFileSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, dirname, join } from 'node:path';
import { build } from 'esbuild';

const { version, dependencies } = JSON.parse(readFileSync('package.json', 'utf8'));

const ENTRY = `if (__filename.endsWith('worker.js')) import('./src/jobs/threads/worker.ts');
else import('./cli/main.ts');`;

const startsFast = {
  name: 'starts-fast',
  setup(bundler) {
    // The report's plotting libraries are ES modules, so it stays a module too.
    bundler.onResolve({ filter: /^\.\// }, ({ path, importer, kind }) =>
      kind === 'dynamic-import' && importer.endsWith(join('report', 'render.ts'))
        ? { path: `../src/evaluate/report/${path.slice(2)}`, external: true }
        : undefined,
    );
    // A plain file loads sooner than the packed text that the library carries.
    bundler.onLoad({ filter: /kernels.generated.\w+\.ts$/ }, ({ path }) => {
      const stem = basename(path, '.ts');
      const isData = existsSync(join(dirname(path), `${stem}.bin`));
      const [name, exported] = isData ? [`${stem}.bin`, stem] : [`${stem}.wasm`, 'wasm'];
      copyFileSync(join(dirname(path), name), join('dist/bin', name));
      return {
        contents: `export const ${exported} = () => require('node:fs').readFileSync(__dirname + '/${name}');`,
      };
    });
    // Commander wants this only for commands that are other programs, and it is slow to load.
    bundler.onResolve({ filter: /^node:child_process$/ }, ({ importer }) =>
      importer.includes('commander') ? { path: 'unused', namespace: 'empty' } : undefined,
    );
    bundler.onLoad({ filter: /^/, namespace: 'empty' }, () => ({ contents: '' }));
  },
};

rmSync('dist/bin', { recursive: true, force: true });
mkdirSync('dist/bin', { recursive: true });
const { outputFiles } = await build({
  stdin: { contents: ENTRY, resolveDir: '.' },
  write: false,
  bundle: true,
  format: 'cjs',
  platform: 'node',
  target: 'node20',
  external: Object.keys(dependencies).filter((name) => name !== 'commander'),
  plugins: [startsFast],
  minify: !process.env.RICELET_PROFILE,
  define: {
    'import.meta.url': 'undefined',
    RICELET_FOLDER: '__dirname',
    RICELET_VERSION: JSON.stringify(version),
  },
  logLevel: 'warning',
});

// The launcher reads a byte for each character, and a script of node:vm cannot `import` by itself.
const code = outputFiles[0].text
  .replace(/[\u0080-\uffff]/g, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`)
  .replace(/\bimport\((?=")/g, 'importModule(');
const licence = `/* This includes commander:\n${readFileSync('node_modules/commander/LICENSE', 'utf8')}*/`;
writeFileSync(
  'dist/bin/bundle.js',
  `${licence}\n(function (require, __filename, __dirname, importModule) {\n${code}})`,
);
for (const name of ['main.js', 'worker.js'])
  writeFileSync(join('dist/bin', name), `#!/usr/bin/env node\n${readFileSync('cli/launcher.cjs', 'utf8')}`, {
    mode: 0o755,
  });
writeFileSync('dist/bin/package.json', '{ "type": "commonjs" }\n');

const ricelet = (args, env) =>
  execFileSync(process.execPath, ['dist/bin/main.js', ...args], { env: { ...process.env, ...env } });
writeFileSync('dist/bin/ricelet.1', ricelet(['man']));
// The usual work once, for the launcher to keep what the engine compiles for it.
const scratch = mkdtempSync(join(tmpdir(), 'ricelet-build-'));
for (const args of [
  [
    'testdata/cloud.pgm',
    'testdata/golden/sources/bands.tif',
    'testdata/golden/sources/signed-and-deep.fits',
    '--out-dir',
    scratch,
  ],
  ['-dr', scratch],
])
  ricelet([...args, '-q', '-T', '1'], { RICELET_MAKE_CACHE: '1' });
rmSync(scratch, { recursive: true });
