import fs from 'node:fs';
import path from 'node:path';
import { test } from 'vitest';
import { composerStandIn } from '../../support/composer-stand-in.js';
import { checkPhpCase, PHP_CASES, type PhpRunner, runsOn } from '../../support/php-case.js';
import { PHP_VERSIONS, runPhpWasm } from '../../support/php-wasm.js';

const RUNNERS = PHP_VERSIONS.map((version): PhpRunner => ({
  version,
  composer: (root, flags) => {
    fs.mkdirSync(path.join(root, 'vendor'), { recursive: true });
    fs.writeFileSync(
      path.join(root, 'vendor/autoload.php'),
      `<?php ${composerStandIn(root, flags.includes('--classmap-authoritative'))}`,
    );
    return `require '${root}/vendor/autoload.php';`;
  },
  run: (folder, code) => runPhpWasm(version, folder, code),
}));

test.for(PHP_CASES)('$name', (testCase) =>
  checkPhpCase(
    testCase,
    RUNNERS.filter(({ version }) => runsOn(testCase, version)),
  ),
);
