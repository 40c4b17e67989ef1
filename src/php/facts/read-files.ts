import os from 'node:os';
import { setImmediate } from 'node:timers/promises';
import type { ProgressListener } from '../../changes/plan.js';
import type { Tree } from '../../changes/tree.js';
import type { FileFacts } from './facts.js';
import { PhpParser, SOURCE_ENCODING } from '../syntax/parser.js';
import { type Reading, readFacts } from './read-facts.js';

export interface PhpFile {
  path: string;
  /** One character per byte. */
  source: string;
  facts: FileFacts;
}

export interface UnreadableFile {
  path: string;
  source: string;
  line: number;
  /** The cause, as a clause: "syntax error, …". */
  message: string;
}

export interface PhpFiles {
  files: PhpFile[];
  unreadable: UnreadableFile[];
}

/** Below this many files, starting threads costs more than it saves. */
const FILES_PER_THREAD = 200;
const MAX_THREADS = 6;
const BATCH_SIZE = 40;
/** So that a thread has work in hand while the main one parses. */
const LANES_PER_THREAD = 5;

/** The order is kept. */
export function readPhpFiles(tree: Tree, paths: readonly string[], onProgress?: ProgressListener): Promise<PhpFiles> {
  return withPhpReader(tree, paths.length, (read) => read(paths, onProgress));
}

export type PhpReader = (paths: readonly string[], onProgress?: ProgressListener) => Promise<PhpFiles>;

/** Lends a reader for several rounds of files, on several threads if many are expected. */
export async function withPhpReader<Result>(
  tree: Tree,
  expectedFiles: number,
  use: (read: PhpReader) => Promise<Result>,
): Promise<Result> {
  const threads = Math.min(os.availableParallelism(), MAX_THREADS, Math.floor(expectedFiles / FILES_PER_THREAD));
  const pool = threads > 1 ? await startPool(threads - 1) : undefined;
  const lanes = [...(pool?.lanes ?? []), parseHere];
  try {
    return await use((paths, onProgress) => readInBatches(tree, lanes, paths, onProgress));
  } finally {
    // The threads have nothing left to say, and take as long to stop as a hundred files to parse.
    void pool?.close();
  }
}

async function readInBatches(
  tree: Tree,
  lanes: readonly Lane[],
  paths: readonly string[],
  onProgress?: ProgressListener,
): Promise<PhpFiles> {
  const batches: PhpFiles[] = [];
  let [next, done] = [0, 0];
  const work = async (parse: Lane): Promise<void> => {
    while (next < paths.length) {
      const batch: PhpFiles = { files: [], unreadable: [] };
      // Smaller towards the end, so that the threads finish together.
      const size = Math.min(BATCH_SIZE, Math.ceil((paths.length - next) / (lanes.length * 2)));
      const inputs = paths
        .slice(next, (next += size))
        .map((path) => ({ path, source: tree.readText(path, SOURCE_ENCODING) ?? '' }));
      batches.push(batch);
      const readings = await parse(inputs.map(({ source }) => source));
      for (const [index, input] of inputs.entries()) {
        const reading = readings[index];
        if (input.source === '' && !tree.exists(input.path))
          batch.unreadable.push({ ...input, line: 1, message: 'its name is not valid UTF-8, or it is gone' });
        else if (reading && 'facts' in reading) batch.files.push({ ...input, facts: reading.facts });
        else if (reading) batch.unreadable.push({ ...input, ...reading.error });
      }
      onProgress?.('Reading', (done += inputs.length), paths.length);
    }
  };
  await Promise.all(lanes.map(work));
  return { files: batches.flatMap(({ files }) => files), unreadable: batches.flatMap(({ unreadable }) => unreadable) };
}

/** Parses one batch at a time. */
type Lane = (sources: string[]) => Promise<Reading[]>;

async function parseHere(sources: string[]): Promise<Reading[]> {
  // A turn of the event loop gives the other threads their next batches.
  const [parser] = await Promise.all([PhpParser.load(), setImmediate()]);
  return sources.map((source) => readFacts(parser, source));
}

async function startPool(threads: number): Promise<{ lanes: Lane[]; close: () => Promise<void> }> {
  const { Tinypool } = await import('tinypool');
  const filename = new URL('./read-worker.js', import.meta.url).href;
  const pool = new Tinypool({
    filename,
    minThreads: threads,
    maxThreads: threads,
    concurrentTasksPerWorker: LANES_PER_THREAD,
  });
  const lane: Lane = async (sources) => JSON.parse(await pool.run(sources)) as Reading[];
  return { lanes: Array.from({ length: threads * LANES_PER_THREAD }, () => lane), close: () => pool.destroy() };
}
