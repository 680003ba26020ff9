// Runs the examples of the manual, each page's in order, in a folder that looks like a fresh clone.
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { COMMAND, sandbox } from '../cli/support.js';
import { findProgram, projectRoot } from '../support/corpus.js';

const pages = [
  'README.md',
  ...readdirSync(join(projectRoot, 'docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];
const textOf = (page) => readFileSync(join(projectRoot, page), 'utf8');

/** Those that build the project or measure the whole corpus would take minutes. */
const examplesOf = (page) =>
  [...textOf(page).matchAll(/```(sh|js)\n(.*?)```/gs)].filter(
    ([, , code]) => !/\bnpm |RICELET_CORPUS|\.ci\/run/.test(code),
  );

describe.skipIf(!findProgram('parallel'))('the examples', () => {
  test.each(pages.filter((page) => examplesOf(page).length > 0))('of %s run', (page) => {
    const box = sandbox();
    for (const folder of ['bin', 'node_modules']) mkdirSync(box.path(folder));
    cpSync(join(projectRoot, 'testdata'), box.path('testdata'), { recursive: true });
    symlinkSync(projectRoot, box.path('node_modules/ricelet'));
    symlinkSync(COMMAND, box.path('bin/ricelet'));
    for (const [, language, code] of examplesOf(page)) {
      box.write('example.mjs', code);
      const { status, stderr } = box.shell(
        `set -eo pipefail; PATH="$PWD/bin:$PATH"; ${language === 'sh' ? code : 'node example.mjs'}`,
      );
      expect(status, `${code}\n${stderr}`).toBe(0);
    }
  });
});

test.each(pages)('the links of %s lead somewhere', (page) => {
  const anchorsOf = (target) =>
    [...textOf(target).matchAll(/^#+ (.*)$/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );
  const links = [
    ...textOf(page)
      .replace(/```.*?```/gs, '')
      .matchAll(/]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g),
  ];
  const broken = links.filter(([, path, anchor]) => {
    const target = path ? join(page, '..', path) : page;
    return !existsSync(join(projectRoot, target)) || (anchor && !anchorsOf(target).includes(anchor));
  });
  expect(broken.map(([link]) => link)).toEqual([]);
});
