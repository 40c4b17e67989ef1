import os from 'node:os';
import { setImmediate } from 'node:timers/promises';
import type { Tinypool } from 'tinypool';
import type { ProgressListener } from '../../changes/plan.js';
import type { FactsCache } from './cache.js';
import { PhpFile, type UnreadableFile } from './php-file.js';
import { packReadingOf, unpackReading } from './reading.js';

/** With fewer files than this to parse, starting a thread costs more than it saves. */
const FILES_PER_THREAD = 200;
const MAX_THREADS = 6;
const BATCH_SIZE = 40;
/** So that a thread has work in hand while the main one parses. */
const BATCHES_PER_THREAD = 5;

export type ReadFile = PhpFile | UnreadableFile;

/** Parses one batch of sources. */
type Parse = (sources: string[]) => Promise<Uint8Array[]>;

/** The one way from a file to its facts: out of the cache, or else through the parser and into the cache. */
export class FileReader {
  /** @param sourceOf Undefined for a file that cannot be opened. */
  constructor(
    private readonly sourceOf: (path: string) => string | undefined,
    private readonly cache: FactsCache | undefined,
  ) {}

  read(path: string): ReadFile {
    const job = this.jobFor(path);
    return this.finish(job, job.cached ?? packReadingOf(job.source ?? ''));
  }

  /** On several threads, once it shows that much has to be parsed. The order is kept. */
  async readAll(paths: readonly string[], onProgress?: ProgressListener): Promise<ReadFile[]> {
    const batches: ReadFile[][] = [];
    let [next, done, missed] = [0, 0, 0];
    const readBatch = async (parse: Parse): Promise<void> => {
      // Smaller towards the end, so that the threads finish together.
      const size = Math.min(BATCH_SIZE, Math.ceil((paths.length - next) / (BATCHES_PER_THREAD * 4)));
      const jobs = paths.slice(next, (next += size)).map((path) => this.jobFor(path));
      const index = batches.push([]) - 1;
      const sources = jobs.filter(({ cached }) => !cached).map(({ source = '' }) => source);
      missed += sources.length;
      const parsed = sources.length > 0 ? await parse(sources) : [];
      batches[index] = jobs.map((job) => this.finish(job, job.cached ?? parsed.shift() ?? packReadingOf('')));
      onProgress?.('Reading', (done += jobs.length), paths.length);
    };
    const work = async (parse: Parse): Promise<void> => {
      while (next < paths.length) await readBatch(parse);
    };
    const usefulThreads = (): number => {
      const expectedMisses = (missed / Math.max(next, 1)) * (paths.length - next);
      return Math.min(os.availableParallelism(), MAX_THREADS, Math.floor(expectedMisses / FILES_PER_THREAD));
    };

    while (next < paths.length && usefulThreads() < 2) await readBatch(parseHere);
    const helpers = usefulThreads() - 1;
    const pool = helpers > 0 ? await startPool(helpers) : undefined;
    const lanes = pool ? Array<Parse>(helpers * BATCHES_PER_THREAD).fill((sources) => pool.run(sources)) : [];
    // The threads have nothing left to say at the end, and take as long to stop as a hundred files to parse.
    await Promise.all([...lanes, parseHere].map(work)).finally(() => void pool?.destroy());
    return batches.flat();
  }

  private jobFor(path: string): Job {
    const source = this.sourceOf(path);
    const key = this.cache?.keyOf(source ?? '');
    return { path, source, key, cached: key === undefined ? undefined : this.cache?.get(key) };
  }

  private finish({ path, source, key, cached }: Job, packed: Uint8Array): ReadFile {
    if (source === undefined)
      return { path, source: '', line: 1, message: 'its name is not valid UTF-8, or it is gone' };
    if (!cached && key !== undefined) this.cache?.set(key, packed);
    const reading = unpackReading(packed);
    return 'error' in reading
      ? { path, source, ...reading.error }
      : new PhpFile(path, source, reading.facts, reading.cells);
  }
}

interface Job {
  path: string;
  source: string | undefined;
  key: string | undefined;
  cached: Uint8Array | undefined;
}

async function parseHere(sources: string[]): Promise<Uint8Array[]> {
  // A turn of the event loop gives the other threads their next batches.
  await setImmediate();
  return sources.map(packReadingOf);
}

async function startPool(threads: number): Promise<Tinypool> {
  const { Tinypool } = await import('tinypool');
  const filename = new URL('./read-worker.js', import.meta.url).href;
  const size = { minThreads: threads, maxThreads: threads };
  return new Tinypool({ filename, ...size, concurrentTasksPerWorker: BATCHES_PER_THREAD });
}
