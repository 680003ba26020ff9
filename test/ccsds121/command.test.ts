import { describe, expect, it } from 'vitest';
import { sandbox } from '../cli/support.js';

describe('CCSDS 121 in the command', () => {
  it('prints flags with which every reading command works', () => {
    const box = sandbox('cloud.pgm');
    const { stderr } = box.run(
      'compress cloud.pgm -o bare --format ccsds121 --block-size 64 --no-preprocess',
    );
    const flags = /give (.*)/.exec(stderr)[1];
    expect(box.run(`decompress bare -o back.pgm ${flags}`).status).toBe(0);
    expect(box.same('back.pgm', 'cloud.pgm')).toBe(true);
    for (const command of ['verify bare', 'verify bare --against cloud.pgm', 'preview bare -o bare.png'])
      expect(box.run(`${command} ${flags}`).status, command).toBe(0);
    expect(box.json(`info bare ${flags}`)[0].parameters).toMatchObject({ blockSize: 64, preprocess: false });
  });

  it('keeps a source whose size the stream does not record, and names what a reader left out', () => {
    const box = sandbox('cloud.pgm');
    expect(box.run('compress cloud.pgm -o cloud.c121 --rm').stderr).toContain('It is not removed');
    expect(box.run('decompress cloud.c121 -o back.pgm --width 384').stderr).toContain('--height and --depth');
    expect(box.list()).toEqual(['cloud.c121', 'cloud.pgm']);
  });

  it('round-trips an image with the parameters given', () => {
    const box = sandbox('cloud.pgm');
    box.run('compress cloud.pgm -o cloud.c121 --block-size 8');
    const [{ rules }] = box.json('verify cloud.pgm --format ccsds121 --block-size 8');
    expect(rules[0]).toMatchObject({
      select: 'exhaustive',
      exact: true,
      bytes: box.read('cloud.c121').length,
    });
  });
});
