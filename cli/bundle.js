// Bundles the command into dist/bin. Node takes about a millisecond to load each ES module, which
// for the whole command is several times what compressing a scene takes. One CommonJS file starts
// fastest, and in it a lazy import still runs only when it is reached.
import { execFileSync } from 'node:child_process';
import { copyFileSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { build } from 'esbuild';

/** The report's plotting libraries are ES modules, which early Node 20 cannot `require`. */
const reportStaysOutside = {
  name: 'report-stays-outside',
  setup(bundler) {
    bundler.onResolve({ filter: /^\.\// }, ({ path, importer, kind }) =>
      kind === 'dynamic-import' && importer.endsWith(join('report', 'render.ts'))
        ? { path: `../src/evaluate/report/${path.slice(2)}`, external: true }
        : undefined,
    );
  },
};

/** A plain file loads sooner than the packed text that the library carries. */
const kernelsAsFiles = {
  name: 'kernels-as-files',
  setup(bundler) {
    bundler.onLoad({ filter: /kernels.generated.\w+\.ts$/ }, ({ path }) => {
      const name = `${basename(path, '.ts')}.wasm`;
      copyFileSync(join(dirname(path), name), join('dist/bin', name));
      return {
        contents: `export const wasm = () => require('node:fs').readFileSync(__dirname + '/${name}');`,
      };
    });
  },
};

mkdirSync('dist/bin', { recursive: true });
await build({
  entryPoints: { main: 'cli/main.ts', worker: 'src/jobs/threads/worker.ts' },
  outdir: 'dist/bin',
  bundle: true,
  format: 'cjs',
  platform: 'node',
  target: 'node20',
  packages: 'external',
  plugins: [reportStaysOutside, kernelsAsFiles],
  minify: true,
  lineLimit: 200,
  define: {
    'import.meta.url': '__filename',
    RICELET_VERSION: JSON.stringify(JSON.parse(readFileSync('package.json', 'utf8')).version),
  },
  logLevel: 'warning',
});
writeFileSync('dist/bin/package.json', '{ "type": "commonjs", "imports": { "#worker": "./worker.js" } }\n');
writeFileSync('dist/bin/ricelet.1', execFileSync(process.execPath, ['dist/bin/main.js', 'man']));
