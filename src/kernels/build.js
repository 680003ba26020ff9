// Compiles each assembly/NAME/exports.ts to generated/NAME.wasm, and to the module NAME.ts, which unpacks
// it from text. Loading that is synchronous, and needs no file access or bundler plug-in.
// Each data/NAME.ts is run, and the bytes that it gives travel likewise, in NAME.bin and NAME.ts.
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { fileURLToPath } from 'node:url';

// npm leaves the compiler out when it prepares a git URL for a global install.
const { default: asc } = await import('assemblyscript/asc').catch(() => {
  console.error(
    'The AssemblyScript compiler is missing. In a clone, run: npm ci\n' +
      'To install the command from a git URL, run: npm install -g "$(npm pack --silent URL)"',
  );
  process.exit(1);
});

const folder = fileURLToPath(new URL('.', import.meta.url));
const FLAGS = [
  ...['-O3', '--noAssert', '--enable', 'simd', '--runtime', 'stub', '--use', 'abort='],
  // These warn of 64-bit addresses and of vectors passed to JavaScript, and the kernels have neither.
  ...['--disableWarning', '201', '--disableWarning', '112', '--outFile', 'kernel.wasm'],
  // Function names make profiles readable.
  ...(process.env.RICELET_PROFILE ? ['--debug'] : []),
];

/** A kernel that has much code in common with another is packed with that as its history, and any other with the coder's own. */
const PACKED_AFTER = { ccsds122: 'rlt', stacks: 'rlt', predictive: 'rlt', ccsds123: 'ccsds121' };

async function compile(name) {
  let wasm;
  const { error } = await asc.main([`assembly/${name}/exports.ts`, '--baseDir', folder, ...FLAGS], {
    stderr: process.stderr,
    writeFile: (_, contents) => {
      wasm = contents;
    },
  });
  if (error) process.exit(1);
  writeFileSync(join(folder, 'generated', `${name}.wasm`), wasm);
  return wasm;
}

/** `unpack` of unpack.ts undoes this. */
function pack(bytes, history = []) {
  const kernel = new WebAssembly.Instance(new WebAssembly.Module(coder)).exports;
  const start = kernel.heapStart() + history.length;
  const end = start + bytes.length;
  kernel.memory.grow(Math.ceil((end + bytes.length) / 65536));
  const memory = Buffer.from(kernel.memory.buffer);
  memory.set(history, kernel.heapStart());
  memory.set(bytes, start);
  if (history.length > 0) {
    kernel.expectCode();
    kernel.rankLocals(false, start, end);
    kernel.rankLocals(false, kernel.heapStart(), start);
  }
  kernel.prime(history.length);
  return memory.subarray(end, end + kernel.codePiece(false, start - 1, start, end, end, end + bytes.length));
}

function writeModule(name, ...lines) {
  writeFileSync(join(folder, 'generated', `${name}.ts`), `${lines.join('\n')}\n`);
}

/** All base64 lies in one module, since gzip spends a tenth more on it where it is scattered among code. */
const texts = [];

function writeLoader(name, exported, carried, imports, expression) {
  texts.push(`export const ${name}: string = '${Buffer.from(carried).toString('base64')}';`);
  writeModule(
    name,
    `import { ${name} as text } from './base64.js';`,
    ...imports,
    'let bytes: Uint8Array<ArrayBuffer> | undefined;',
    `export const ${exported} = (): Uint8Array<ArrayBuffer> => (bytes ??= ${expression});`,
  );
}

async function runData(name) {
  const { transformSync } = await import('esbuild');
  const { code } = transformSync(readFileSync(join(folder, 'data', `${name}.ts`)), { loader: 'ts' });
  return (await import(`data:text/javascript,${encodeURIComponent(code)}`))[name]();
}

const UNPACK = "import { unpack } from '../unpack.js';";

mkdirSync(join(folder, 'generated'), { recursive: true });
const coder = await compile('bytes');
writeLoader('bytes', 'wasm', coder, ["import { decodeBase64 } from '../base64.js';"], 'decodeBase64(text)');

for (const name of readdirSync(join(folder, 'data')).map((file) => basename(file, '.ts'))) {
  const bytes = await runData(name);
  writeFileSync(join(folder, 'generated', `${name}.bin`), bytes);
  writeLoader(name, name, pack(bytes), [UNPACK], `unpack(text, ${bytes.length})`);
}

const compiled = { bytes: coder };
const names = readdirSync(join(folder, 'assembly')).filter(
  (name) => name !== 'bytes' && existsSync(join(folder, 'assembly', name, 'exports.ts')),
);
for (const name of names) compiled[name] = await compile(name);
for (const name of names) {
  const like = PACKED_AFTER[name] ?? 'bytes';
  const imports = [UNPACK, `import { wasm as history } from './${like}.js';`];
  const expression = `unpack(text, ${compiled[name].length}, history())`;
  writeLoader(name, 'wasm', pack(compiled[name], compiled[like]), imports, expression);
}
writeModule('base64', ...texts);
