import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { ModwrightError } from '../../errors.js';
import { type PhpBinary, TIMEOUT_SECONDS } from './php-binary.js';

const LOAD_SCRIPT = fileURLToPath(new URL('../../../assets/verify/load.php', import.meta.url));
/** How many loads one PHP process forks for. Callers that ask for as many at once fill its batches. */
export const BATCH_SIZE = 100;
/** The forks share what opcache has compiled, such as a base class. */
const OPCACHE = 'enable=1 enable_cli=1 record_warnings=1 optimization_level=0 jit_buffer_size=0 preload= file_cache='
  .split(' ')
  .flatMap((setting) => ['-d', `opcache.${setting}`]);

/** How the script finds classes. Paths are absolute. */
export interface LoaderSettings {
  includePath: string[];
  /** Files by class name in lower case. */
  classes: Record<string, string>;
  /** Whether `classes` goes before the project's autoloader. */
  prefersClassList: boolean;
}

/** Include the bootstraps; load `first`, from `file` if no autoloader finds it; then look for `second`. */
export interface LoadJob {
  bootstraps: string[];
  first: string;
  second: string;
  file: string;
}

export interface LoadResult {
  outcome: 'loaded' | 'not-found' | 'mismatch' | 'stopped';
  way: 'autoloader' | 'path';
  /** The error, or the file that a loaded class came from. Paths are relative to the root. */
  message: string;
}

interface Batch {
  jobs: Partial<LoadJob>[];
  /** The fields of each job's result, by its index. */
  results: Promise<Map<string | undefined, string[]>>;
}

/** Loads classes, each in a PHP process that has loaded nothing else. */
export class ClassLoader {
  /** The batch that still takes jobs, for each way to start PHP. */
  private readonly gathering = new Map<string, Batch>();
  private readonly settingsFile: string;
  /** The last batch in each core's queue. */
  private readonly lanes: Promise<unknown>[] = Array.from({ length: os.availableParallelism() }, () =>
    Promise.resolve(),
  );

  constructor(
    private readonly php: PhpBinary,
    private readonly root: string,
    settings: LoaderSettings,
  ) {
    this.settingsFile = php.newScratchPath();
    fs.writeFileSync(this.settingsFile, JSON.stringify(settings));
  }

  load(job: LoadJob): Promise<LoadResult> {
    // Before PHP 8, a warning of the compiler would show only in the first fork.
    return this.perform(job, this.php.canFork && parseInt(this.php.version) >= 8 ? OPCACHE : []);
  }

  /** Whether opcache compiles a file, which runs none of it and is much faster than `php -l`. False proves nothing. */
  async compiles(file: string): Promise<boolean> {
    return this.php.canFork && (await this.perform({ bootstraps: [], file }, OPCACHE)).outcome === 'loaded';
  }

  private async perform(job: Pick<LoadJob, 'bootstraps' | 'file'>, options: string[]): Promise<LoadResult> {
    const key = JSON.stringify([job.bootstraps, options]);
    const batch = this.gathering.get(key) ?? this.newBatch(key, job.bootstraps, options);
    const index = batch.jobs.push({ ...job, file: path.join(this.root, job.file) }) - 1;
    if (batch.jobs.length >= (this.php.canFork ? BATCH_SIZE : 1)) this.gathering.delete(key);
    const [outcome = 'stopped', way, text = 'PHP crashes or does not end'] =
      (await batch.results).get(String(index)) ?? [];
    const message = text.replace(/^Uncaught (Error: )?/, '').replaceAll(this.root + path.sep, '');
    if (outcome !== 'no-bootstrap')
      return { outcome: outcome as LoadResult['outcome'], way: way as LoadResult['way'], message };
    throw new ModwrightError(
      'bootstrap-failed',
      `${job.bootstraps.join(' with ')} does not load: ${message}`,
      "If it is Composer's, run `composer dump-autoload`. Otherwise correct it, or name another with --bootstrap.",
    );
  }

  private newBatch(key: string, bootstraps: string[], options: string[]): Batch {
    const jobs: Batch['jobs'] = [];
    const run = async (): Batch['results'] => {
      await setImmediate();
      if (this.gathering.get(key)?.jobs === jobs) this.gathering.delete(key);
      const [file, resultFile] = [this.php.newScratchPath(), this.php.newScratchPath()];
      fs.writeFileSync(resultFile, '');
      fs.writeFileSync(file, JSON.stringify({ bootstraps, jobs, resultFile, timeoutSeconds: TIMEOUT_SECONDS }));
      await this.php.run(this.root, [...options, LOAD_SCRIPT, this.settingsFile, file], TIMEOUT_SECONDS * jobs.length);
      const lines = fs.readFileSync(resultFile, 'utf8').split('\n');
      return new Map(lines.map((line) => line.split('\0')).map(([index, ...fields]) => [index, fields]));
    };
    const batch = { jobs, results: Promise.resolve(this.lanes.shift()).then(run) };
    this.lanes.push(batch.results);
    this.gathering.set(key, batch);
    return batch;
  }
}
