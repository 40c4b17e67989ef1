import { defineConfig } from 'vitest/config';
import { BaseSequencer } from 'vitest/node';

/** The files that take minutes, the longest first. One that started last would leave the other cores idle. */
const LONG_FILES = [
  'e2e/typescript-scaffold',
  'e2e/packaging',
  'e2e/zf1-application',
  'e2e/laminas/application',
  'e2e/php-cases',
  'e2e/script-tools',
  'e2e/magento-module',
  'e2e/crashes',
  'e2e/',
  'slow.test',
  'cases.test',
];

class LongestFirst extends BaseSequencer {
  async sort(files) {
    const rankOf = ({ moduleId }) => [...LONG_FILES, ''].findIndex((part) => moduleId.includes(part));
    return (await super.sort(files)).sort((a, b) => rankOf(a) - rankOf(b));
  }
}

/** A larger young generation spares most collections. */
const ROOMY_HEAP = ['--min-semi-space-size=16', '--max-semi-space-size=64'];
const SHARED_WORKERS = { isolate: false, setupFiles: 'test/support/shared-worker.ts' };
const ON_NODE_ALONE = {
  ...SHARED_WORKERS,
  // Optimising PHP's WebAssembly would take longer than these small programs run.
  execArgv: [...ROOMY_HEAP, '--liftoff-only'],
  // These tests download nothing, and Node starts three times as fast without further certificates.
  env: { NODE_EXTRA_CA_CERTS: '' },
  testTimeout: 120_000,
  hookTimeout: 120_000,
};
/** Sweeps over many projects, and huge inputs. They would keep `npm test` from ending within four minutes. */
const SLOW_FILES = 'test/**/*.slow.test.ts';

export default defineConfig({
  test: {
    globalSetup: 'test/support/own-cache.ts',
    // Most tests wait for a child process, so no core is left to the runner.
    maxWorkers: '100%',
    sequence: { sequencer: LongestFirst },
    projects: [
      {
        test: {
          ...ON_NODE_ALONE,
          name: 'unit',
          include: ['test/**/*.test.ts'],
          exclude: ['test/e2e/**', 'test/fixtures/**', SLOW_FILES],
        },
      },
      { test: { ...ON_NODE_ALONE, name: 'slow', include: [SLOW_FILES] } },
      {
        test: {
          ...SHARED_WORKERS,
          name: 'e2e',
          execArgv: ROOMY_HEAP,
          include: ['test/e2e/**/*.test.ts'],
          testTimeout: 900_000,
          hookTimeout: 900_000,
        },
      },
    ],
  },
});
