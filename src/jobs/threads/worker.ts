// What a worker thread can be asked to do. cli/bundle.js makes dist/bin/worker.js run this.
import { type MessagePort, parentPort, workerData } from 'node:worker_threads';
import { speakOfFlags } from '../../core/wording.js';
import { type Claim, failureOf } from '../job.js';
import { type Job, runJob } from '../table.js';
import { decodeShare } from './decode.js';
import { encodeShare } from './encode.js';
import type { Reply, Request } from './pool.js';

const NEWS_MS = 100;

const port = parentPort as MessagePort;
const send = (reply: Reply): void => port.postMessage(reply);
const awaitedAnswers = new Map<number, (answer: never) => void>();

function wholeJob(job: Job, id: number): Promise<unknown> {
  let lastNews = performance.now();
  return runJob(job, {
    threads: 1,
    claim: (paths) =>
      new Promise<Claim>((resolve) => {
        awaitedAnswers.set(id, resolve);
        send({ id, question: paths });
      }),
    progress(share) {
      if (performance.now() - lastNews < NEWS_MS) return;
      lastNews = performance.now();
      send({ id, news: share });
    },
  });
}

const CALLS: Record<string, (payload: never, id: number) => Promise<unknown>> = {
  ready: async () => {},
  job: wholeJob,
  encode: (task) => encodeShare(task),
  decode: (task) => decodeShare(task),
};

if (workerData.speaksOfFlags) speakOfFlags();
port.on('message', (request: Request) => {
  const { id } = request;
  if ('answer' in request) {
    awaitedAnswers.get(id)?.(request.answer as never);
    awaitedAnswers.delete(id);
  } else {
    CALLS[request.name](request.payload as never, id).then(
      (result) => send({ id, result }),
      (error) => send({ id, failure: failureOf(error) }),
    );
  }
});
