import os from 'node:os';
import type { ProgressListener } from '../changes/plan.js';
import type { Tree } from '../changes/tree.js';
import type { FileFacts } from './facts.js';
import { PhpParser, SOURCE_ENCODING } from './parser.js';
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
const BATCH_SIZE = 50;

/** Parses each file once, on several threads if there are many. The order is kept. */
export async function readPhpFiles(
  tree: Tree,
  paths: readonly string[],
  onProgress?: ProgressListener,
): Promise<PhpFiles> {
  const threads = Math.min(os.availableParallelism(), MAX_THREADS, Math.floor(paths.length / FILES_PER_THREAD));
  const reader = await (threads > 1 ? threadedReader(threads) : directReader());
  const batches: PhpFiles[] = [];
  let [next, done] = [0, 0];
  const work = async (): Promise<void> => {
    while (next < paths.length) {
      const batch: PhpFiles = { files: [], unreadable: [] };
      const inputs = paths
        .slice(next, (next += BATCH_SIZE))
        .map((path) => ({ path, source: tree.readText(path, SOURCE_ENCODING) ?? '' }));
      batches.push(batch);
      const readings = await reader.read(inputs.map(({ source }) => source));
      for (const [index, input] of inputs.entries()) {
        const reading = readings[index];
        if (!tree.exists(input.path))
          batch.unreadable.push({ ...input, line: 1, message: 'its name is not valid UTF-8, or it is gone' });
        else if (reading && 'facts' in reading) batch.files.push({ ...input, facts: reading.facts });
        else if (reading) batch.unreadable.push({ ...input, ...reading.error });
      }
      onProgress?.('Reading', (done += inputs.length), paths.length);
    }
  };
  try {
    // Two batches for each thread, so that none waits for the disk.
    await Promise.all(Array.from({ length: threads > 1 ? threads * 2 : 1 }, work));
  } finally {
    await reader.close?.();
  }
  return { files: batches.flatMap(({ files }) => files), unreadable: batches.flatMap(({ unreadable }) => unreadable) };
}

interface Reader {
  read: (sources: string[]) => Reading[] | Promise<Reading[]>;
  close?: () => Promise<void>;
}

async function directReader(): Promise<Reader> {
  const parser = await PhpParser.load();
  return { read: (sources) => sources.map((source) => readFacts(parser, source)) };
}

async function threadedReader(threads: number): Promise<Reader> {
  const { Tinypool } = await import('tinypool');
  const filename = new URL('./read-worker.js', import.meta.url).href;
  const pool = new Tinypool({ filename, minThreads: threads, maxThreads: threads, concurrentTasksPerWorker: 2 });
  return {
    read: async (sources) => JSON.parse(await pool.run(sources)) as Reading[],
    close: () => pool.destroy(),
  };
}
