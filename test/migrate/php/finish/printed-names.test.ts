import { expect, test } from 'vitest';
import { createProject, readFile, snapshot } from '../../../support/project.js';
import { AUTOLOAD, COMPOSER, dumpAutoload, finalize, keepingBehaviour, migrate, places, run } from './support.js';

const SCRIPT = `<?php
${AUTOLOAD}
$note = new Acme_Note;
echo md5(print_r($note, true)), "\\n";
var_export($note);
echo json_encode((array) $note), "\\n";
echo implode(array_map('serialize', [$note])), "\\n";
`;

test('the helpers for dumps and keys keep the old names until the user lets them go', async () => {
  const root = createProject({
    ...COMPOSER,
    'lib/Acme/Note.php': '<?php\n\nclass Acme_Note\n{\n    private $text = 1;\n}\n',
    'main.php': SCRIPT,
  });
  await keepingBehaviour(root, () => migrate(root));

  const cautious = await keepingBehaviour(root, () => finalize(root));
  expect(cautious.isComplete).toBe(false);
  expect(places(cautious.findings).filter((place) => place.includes('main.php'))).toHaveLength(4);

  const plan = await finalize(root, { ignore: ['name-as-data', 'stored-name'] });
  expect(plan).toMatchObject({ isComplete: true });
  expect(Object.keys(snapshot(root)).join()).not.toContain('legacy-names/');
  expect(readFile(root, 'main.php')).toContain(SCRIPT.slice(SCRIPT.indexOf('echo md5')));
  dumpAutoload(root);
  expect(await run(root)).toContain('Acme\\Note::__set_state');
});
