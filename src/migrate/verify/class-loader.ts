import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { ModwrightError } from '../../errors.js';
import { type PhpBinary, TIMEOUT_SECONDS } from './php-binary.js';

const LOAD_SCRIPT = fileURLToPath(new URL('../../../assets/verify/load.php', import.meta.url));
/** How many loads one PHP process forks for. Callers that ask for as many at once fill its batches. */
export const BATCH_SIZE = 50;

/** How the script finds classes. Paths are absolute. */
export interface LoaderSettings {
  includePath: string[];
  /** Files by class name in lower case. */
  classes: Record<string, string>;
  /** Whether `classes` goes before the project's autoloader. */
  prefersClassList: boolean;
}

/** Include the bootstraps; load `first`, by including `file` if there is one; then look for `second`. */
export interface LoadJob {
  bootstraps: string[];
  first: string;
  second: string;
  file?: string;
}

export interface LoadResult {
  outcome: 'loaded' | 'not-found' | 'mismatch' | 'stopped';
  /** The error, or the file that a loaded class came from. Paths are relative to the root. */
  message: string;
}

interface Batch {
  jobs: (LoadJob & { resultFile: string })[];
  done: Promise<unknown>;
}

/** Loads classes, each in a PHP process that has loaded nothing else. */
export class ClassLoader {
  private gathering: Batch | undefined;
  /** The last batch in each core's queue. */
  private readonly lanes: Promise<unknown>[] = Array.from({ length: os.availableParallelism() }, () =>
    Promise.resolve(),
  );

  constructor(
    private readonly php: PhpBinary,
    private readonly root: string,
    private readonly settings: LoaderSettings,
  ) {}

  async load(job: LoadJob): Promise<LoadResult> {
    const resultFile = this.php.newScratchPath();
    const batch = (this.gathering ??= this.newBatch());
    batch.jobs.push({ ...job, file: job.file && path.join(this.root, job.file), resultFile });
    if (batch.jobs.length >= (this.php.canFork ? BATCH_SIZE : 1)) this.gathering = undefined;
    await batch.done;

    if (!fs.existsSync(resultFile)) return { outcome: 'stopped', message: 'PHP crashes or does not end' };
    const [outcome, text = ''] = fs.readFileSync(resultFile, 'utf8').split('\n');
    const message = text.replace(/^Uncaught (Error: )?/, '').replaceAll(this.root + path.sep, '');
    if (outcome !== 'no-bootstrap') return { outcome: outcome as LoadResult['outcome'], message };
    throw new ModwrightError(
      'bootstrap-failed',
      `${job.bootstraps.join(' with ')} does not load: ${message}`,
      "If it is Composer's, run `composer dump-autoload`. Otherwise correct it, or name another with --bootstrap.",
    );
  }

  private newBatch(): Batch {
    const jobs: Batch['jobs'] = [];
    const run = async (): Promise<unknown> => {
      await setImmediate();
      if (this.gathering?.jobs === jobs) this.gathering = undefined;
      const file = this.php.newScratchPath();
      fs.writeFileSync(file, JSON.stringify({ settings: this.settings, jobs, timeoutSeconds: TIMEOUT_SECONDS }));
      return this.php.run(this.root, [LOAD_SCRIPT, file], TIMEOUT_SECONDS * jobs.length);
    };
    const done = Promise.resolve(this.lanes.shift()).then(run);
    this.lanes.push(done);
    return { jobs, done };
  }
}
