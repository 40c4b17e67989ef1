import { expect, test } from 'vitest';
import { CLI } from '../support/cli.js';
import { createProject, readFile, snapshot } from '../support/project.js';
import { runInTerminal } from '../support/terminal.js';

test('on a terminal, the names are shown first and can be changed there', async () => {
  const root = createProject({
    'lib/Acme/List.php': '<?php\nclass Acme_List {}\n',
    'lib/Acme/Db/Table.php': '<?php\nclass Acme_Db_Table {}\n',
  });
  const before = snapshot(root);
  const { keys, waitFor } = await runInTerminal(root, 'bash --norc', { HISTFILE: '', LANG: 'C.UTF-8', CI: undefined });
  const answer = async (question: string | RegExp, ...pressed: string[]) => {
    const screen = await waitFor(question);
    await keys(...pressed, 'Enter');
    return screen;
  };
  await keys(`"${process.execPath}" "${CLI}" migrate namespaces; echo "exit=$?"`, 'Enter');
  const first = await answer('Write these changes', 'e');
  expect(first).toMatch(
    /New namespaces\s+Acme +AcmeList\s+Db +Table\s+Names that deserve a look\s+Acme_List → Acme\\AcmeList/,
  );

  // A name that cannot be is refused, and the question comes again.
  await answer('What should change?');
  await answer('Which one?');
  await answer('Acme_List becomes', 'Class');
  await answer(/becomes Class\s+\? What should change/);
  await answer(/"Class" is not a legal class name.*Write these/s, 'e');

  await answer(/shown above.*What should change/s);
  await answer(/shown above.*Which one/s);
  await answer(/shown above.*Acme_List becomes/s, 'Collection');
  await answer(/becomes Collection\s+\? What should change/, 'Up', 'Up');
  await waitFor(/Which one\? Type to search\.\s+. Acme_ /);
  await keys('Acme_Db_');
  await answer(/search\. Acme_Db_\s+. Acme_Db_ /);
  await answer('Acme_Db_ becomes', 'Acme/Store');
  await answer(/becomes Acme\/Store\s+\? What should change/);
  await waitFor(/Acme +Collection\s+Store +Table.*Write these/s);
  expect(snapshot(root)).toEqual(before);

  await keys('y', 'Enter');
  await waitFor('exit=0');
  expect(readFile(root, 'lib/Acme/Collection.php')).toContain('class Collection');
  expect(readFile(root, 'legacy-names/map.php')).toContain('Acme\\Store\\Table');
  expect(JSON.parse(readFile(root, 'modwright.json')).migrate.rename).toEqual({
    Acme_List: 'Acme\\Collection',
    Acme_Db_: 'Acme/Store',
  });
});
