// The viewer's page: opening a file, its facts, the integrity check and saving.
import { describeShape, type Rectangle, sampleCount } from '../../core/image.js';
import { counted, grouped } from '../../core/wording.js';
import type { FileSummary, Origin, ServedFile } from '../protocol.js';
import { DecoderThread } from './decoder.js';
import { Display } from './display.js';
import { byId, element, percent, say } from './elements.js';

interface Opened {
  origin: Origin;
  name: string;
  summary: FileSummary;
  thread: DecoderThread;
  /** The file that `ricelet view` was given, where what it serves was made from that. */
  source?: ServedFile['source'];
}

/** Browsers refuse much larger canvases. */
const MOST_PNG_PIXELS = 2 ** 24;
const MOST_PNG_SIDE = 2 ** 14;

const display = new Display();
const imageChoice = byId<HTMLSelectElement>('image');
let opened: Opened | undefined;
let threads: DecoderThread[] = [];

function newThread(): DecoderThread {
  return threads[threads.push(new DecoderThread()) - 1];
}

async function showImage(file: Opened): Promise<void> {
  const { summary, source, thread } = file;
  const number = imageChoice.selectedIndex;
  const image = summary.images[number];
  const { noun, size, lossy } = source ?? summary;
  const samples = summary.images.reduce((count, { shape }) => count + sampleCount(shape), 0);
  const list = (lines: string[]): void =>
    byId('facts').replaceChildren(...lines.map((line) => element('li', line)));
  const facts = [
    describeShape(image.shape),
    `${noun.replace(/^an? /, '')}, ${lossy ? 'LOSSY, ' : ''}${grouped(size)} bytes`,
    `${((8 * size) / samples).toFixed(3)} bits a sample`,
  ];
  list(facts);
  byId('header-text').textContent = image.text;
  byId('header').hidden = image.text === '';
  display.show(thread, number, image);
  // A damaged file has no description, and the status line already says so.
  const coding = source ? [] : await thread.call('describe', number).catch(() => []);
  if (opened === file && imageChoice.selectedIndex === number) list([...facts, ...coding]);
}

async function open(origin: Origin, name: string, source?: Opened['source']): Promise<void> {
  for (const thread of threads) thread.stop();
  [threads, opened] = [[], undefined];
  document.body.classList.remove('open');
  document.title = `${name} – ricelet`;
  byId('name').textContent = name;
  for (const id of ['verdict', 'saved']) say(id, '');
  say('status', 'Opening…');
  const thread = newThread();
  try {
    const summary = await thread.call('open', origin, (share) =>
      say('status', `Decoding… ${percent(share)}`),
    );
    opened = { origin, name, summary, thread, source };
  } catch (error) {
    return say(
      'status',
      `${(error as Error).message} Image files, and streams without a header, open with “ricelet view FILE”.`,
      'bad',
    );
  }
  const { images, damage, notices, isStream } = opened.summary;
  say('status', [damage ?? [], notices].flat().join(' '), damage ? 'bad' : 'plain');
  imageChoice.replaceChildren(
    ...images.map(({ shape }, index) => element('option', `${index + 1}: ${describeShape(shape)}`)),
  );
  byId('image-choice').hidden = images.length === 1;
  byId('check').hidden = isStream || source !== undefined;
  if (isStream && !damage) say('verdict', 'It decodes to its end. The format has no checksum.');
  for (const button of document.querySelectorAll('button')) button.disabled = false;
  document.body.classList.add('open');
  byId('picture').focus({ preventScroll: true });
  await showImage(opened);
}

/** Runs a long task on a thread of its own, so that the picture can still be moved meanwhile. */
function onClick(
  buttonId: string,
  messageId: string,
  task: (file: Opened, thread: DecoderThread, progress: (share: number) => void) => Promise<void>,
): void {
  const button = byId<HTMLButtonElement>(buttonId);
  button.onclick = async () => {
    if (!opened) return;
    const thread = newThread();
    button.disabled = true;
    say(messageId, 'Working…');
    await task(opened, thread, (share) => say(messageId, `Working… ${percent(share)}`)).catch(({ message }) =>
      say(messageId, message, 'bad'),
    );
    thread.stop();
    button.disabled = false;
  };
}

/** The image and rectangle to save, and a stem for the file's name that says which they are. */
function chosenPart({ name, summary }: Opened): { image: number; region: Rectangle; stem: string } {
  const image = imageChoice.selectedIndex;
  const { width, height } = summary.images[image].shape;
  const isPart = byId<HTMLInputElement>('only-view').checked;
  const region = isPart ? display.region : { x: 0, y: 0, width, height };
  const stem = [
    name.replace(/\.\w+$/, ''),
    ...(image > 0 ? [`image${image + 1}`] : []),
    ...(isPart ? [`x${region.x}-y${region.y}`] : []),
  ];
  return { image, region, stem: stem.join('-') };
}

function download(blob: Blob, name: string): void {
  const href = URL.createObjectURL(blob);
  Object.assign(document.createElement('a'), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

onClick('check', 'verdict', async ({ origin, summary }, thread, progress) => {
  const { damage, lost } = await thread.call('check', origin, progress);
  for (const [index, image] of summary.images.entries()) image.lost = lost[index] ?? [];
  display.redraw();
  const count = lost.flat().length;
  if (!damage && count === 0) say('verdict', 'Intact: every checksum holds, and every tile decodes.', 'good');
  else say('verdict', `${damage ?? 'The file is damaged.'} ${counted(count, 'tile')} lost.`, 'bad');
});

onClick('save-png', 'saved', async (file, thread, progress) => {
  const { image, region, stem } = chosenPart(file);
  const { width, height } = region;
  const excess = Math.max(
    Math.sqrt((width * height) / MOST_PNG_PIXELS),
    Math.max(width, height) / MOST_PNG_SIDE,
  );
  const scale = 2 ** Math.max(0, Math.ceil(Math.log2(excess)));
  const request = {
    image,
    region,
    scale,
    bands: display.bands,
    range: display.ranges,
    noData: display.noData,
  };
  await thread.call('open', file.origin, progress);
  download(await thread.call('png', request, progress), `${stem}.png`);
  say('saved', `Saved as shown, in 8 bits${scale > 1 ? `, at 1/${scale} of its size` : ''}.`);
});

onClick('save-samples', 'saved', async (file, thread, progress) => {
  const { image, region, stem } = chosenPart(file);
  const { shape } = file.summary.images[image];
  await thread.call('open', file.origin, progress);
  const { blob, isWhole } = await thread.call('samples', { image, region }, progress);
  const bits = (8 * blob.size) / (region.width * region.height * shape.bands);
  const type = `${shape.float ? 'float' : shape.signed ? 'int' : 'uint'}${bits}`;
  download(blob, `${stem}-${region.width}x${region.height}x${shape.bands}-${type}.raw`);
  const layout = `Saved as little-endian ${type}, band after band.`;
  say(
    'saved',
    isWhole ? layout : `${layout} The damaged areas are NOT the true samples.`,
    isWhole ? 'plain' : 'bad',
  );
});

const picker = byId<HTMLInputElement>('file');
const openFirst = (files: FileList | null | undefined): unknown =>
  files?.[0] && open(files[0], files[0].name);
picker.onchange = () => openFirst(picker.files);
addEventListener('dragover', (event) => event.preventDefault());
addEventListener('drop', (event) => {
  event.preventDefault();
  openFirst(event.dataTransfer?.files);
});
imageChoice.onchange = () => opened && showImage(opened);
byId('zoom-in').onclick = () => display.viewport.zoomBy(2);
byId('zoom-out').onclick = () => display.viewport.zoomBy(0.5);
byId('actual-size').onclick = () => display.viewport.zoomBy(1 / display.viewport.zoom);
byId('fit').onclick = () => display.viewport.fit();

const served: ServedFile | null = JSON.parse(byId('served').textContent as string);
if (served) void open(new URL('file', location.href).href, served.name, served.source);
