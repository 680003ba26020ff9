// Compiles each assembly/NAME/exports.ts to generated/NAME.ts. The WebAssembly travels as base64
// inside a module, so that loading it is synchronous and needs no file access or bundler plug-in.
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

async function compile(name) {
  let wasm;
  const { error } = await asc.main([`assembly/${name}/exports.ts`, '--baseDir', folder, ...FLAGS], {
    stderr: process.stderr,
    writeFile: (_, contents) => {
      wasm = contents;
    },
  });
  if (error) process.exit(1);
  const base64 = Buffer.from(wasm).toString('base64');
  writeFileSync(join(folder, 'generated', `${name}.ts`), `export const wasmBase64: string = '${base64}';\n`);
}

mkdirSync(join(folder, 'generated'), { recursive: true });
for (const name of readdirSync(join(folder, 'assembly'))) {
  if (existsSync(join(folder, 'assembly', name, 'exports.ts'))) await compile(name);
}
