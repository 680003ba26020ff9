// A worker of the page. It takes one call at a time, since reads share their buffers.
import type { Calls, Reply, Request } from '../protocol.js';
import { checkFile, drawPng, gatherSamples, readPart } from './calls.js';
import { type OpenedFile, openFile } from './open.js';

const NEWS_MS = 100;

let file: OpenedFile;
let latest = Promise.resolve();

const CALLS: {
  [Name in keyof Calls]: (
    argument: Parameters<Calls[Name]>[0],
    progress: (share: number) => void,
  ) => Promise<ReturnType<Calls[Name]>>;
} = {
  async open(origin, progress) {
    file = await openFile(origin, progress);
    return file.summary;
  },
  describe: (image) => file.describe(image),
  read: (part) => readPart(file, part),
  check: checkFile,
  samples: (part, progress) => gatherSamples(file, part, progress),
  png: (request, progress) => drawPng(file, request, progress),
};

async function answer({ id, name, argument }: Request): Promise<void> {
  const send = (reply: Reply, transfer: Transferable[] = []): void => postMessage(reply, { transfer });
  let lastNews = performance.now();
  try {
    const result = await CALLS[name](argument as never, (progress) => {
      if (performance.now() - lastNews < NEWS_MS) return;
      lastNews = performance.now();
      send({ id, progress });
    });
    send({ id, result }, 'samples' in result ? [result.samples.buffer] : []);
  } catch (error) {
    send({ id, error: (error as Error).message });
  }
}

addEventListener('message', ({ data }) => {
  latest = latest.then(() => answer(data));
});
