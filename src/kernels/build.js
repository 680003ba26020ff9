// Compiles each assembly/NAME/exports.ts to generated/NAME.wasm, and to the module NAME.ts, in which it
// travels as text. Loading that is synchronous, and needs no file access or bundler plug-in.
import { existsSync, mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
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

/** A kernel that has much code in common with another is packed with that as its history. */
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
function pack(wasm, history) {
  const kernel = new WebAssembly.Instance(new WebAssembly.Module(coder)).exports;
  const start = kernel.heapStart() + history.length;
  const end = start + wasm.length;
  kernel.memory.grow(Math.ceil((end + wasm.length) / 65536));
  const memory = Buffer.from(kernel.memory.buffer);
  memory.set(history, kernel.heapStart());
  memory.set(wasm, start);
  kernel.prime(history.length);
  return memory.subarray(end, end + kernel.codePiece(false, start - 1, start, end, end, end + wasm.length));
}

function writeModule(name, imports, expression) {
  const text = `${imports}\nexport const wasm = (): Uint8Array<ArrayBuffer> => ${expression};\n`;
  writeFileSync(join(folder, 'generated', `${name}.ts`), text);
}

mkdirSync(join(folder, 'generated'), { recursive: true });
const coder = await compile('bytes');
writeModule(
  'bytes',
  "import { decodeBase64 } from '../base64.js';",
  `decodeBase64('${Buffer.from(coder).toString('base64')}')`,
);
const compiled = {};
const names = readdirSync(join(folder, 'assembly')).filter(
  (name) => name !== 'bytes' && existsSync(join(folder, 'assembly', name, 'exports.ts')),
);
for (const name of names) compiled[name] = await compile(name);
for (const name of names) {
  const like = PACKED_AFTER[name];
  const packed = pack(compiled[name], compiled[like] ?? []).toString('base64');
  const imports = `import { unpack } from '../unpack.js';${like ? `\nimport { wasm as history } from './${like}.js';` : ''}`;
  writeModule(name, imports, `unpack('${packed}', ${compiled[name].length}${like ? ', history()' : ''})`);
}
