// Starts the bundle beside it. cli/bundle.js copies this to dist/bin, as the command and as its worker.
// Compiling the bundle takes longer than compressing a scene, so the engine's compiled form of it is kept
// too. Another version of Node refuses that, and compiles the source.
const { readFileSync, writeFileSync } = require('node:fs');
const { Script } = require('node:vm');

const filename = `${__dirname}/bundle.js`;
const cachePath = `${__dirname}/bundle.cache`;

function readCache() {
  try {
    return readFileSync(cachePath);
  } catch {
    return undefined;
  }
}

const script = new Script(readFileSync(filename, 'latin1'), { filename, cachedData: readCache() });
// At the end of a run, so that it has every function that the run compiled.
if (process.env.RICELET_MAKE_CACHE)
  process.on('exit', () => writeFileSync(cachePath, script.createCachedData()));
script.runInThisContext()(require, __filename, __dirname, (name) => import(name));
