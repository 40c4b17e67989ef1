import { test } from 'vitest';
import { mustRun, run } from '../support/cli.js';
import { checkPhpCase, PHP_CASES, type PhpRunner, runsOn } from '../support/php-case.js';
import { useLeanPhp } from '../support/php-settings.js';

useLeanPhp();

const SETTINGS = ['-d', 'error_reporting=-1', '-d', 'display_errors=1', '-d', 'log_errors=0'];

const native: PhpRunner = {
  version: (await mustRun('.', 'php', ['-r', 'echo PHP_VERSION;'])).stdout,
  composer: async (root, flags) => {
    // With a version given, Composer does not start each version control program to guess one.
    await mustRun(root, 'composer', ['dump-autoload', ...flags], { COMPOSER_ROOT_VERSION: '1.0.0' });
    return `require '${root}/vendor/autoload.php';`;
  },
  run: async (folder, code) =>
    Buffer.from((await run(folder, 'php', [...SETTINGS, '-r', code])).output).toString('latin1'),
};

test.for(PHP_CASES.filter((testCase) => runsOn(testCase, native.version)))('$name', (testCase) =>
  checkPhpCase(testCase, [native]),
);
