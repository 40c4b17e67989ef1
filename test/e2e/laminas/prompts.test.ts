import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { CLI, mustModwright } from '../../support/cli.js';
import { createProject, readFile, writeFiles } from '../../support/project.js';
import { runInTerminal } from '../../support/terminal.js';

/** Runs one command in a pseudo-terminal, and types each answer once its question is on the screen. */
async function converse(root: string, command: string, answers: [question: string, ...keys: string[]][]) {
  const terminal = await runInTerminal(root, `"${process.execPath}" "${CLI}" ${command}; echo "exit=$?"; read line`);
  for (const [question, ...keys] of answers) {
    await terminal.waitFor(question);
    await terminal.keys(...keys, 'Enter');
  }
  return terminal.waitFor('exit=0');
}

test('in an empty folder, `scaffold module` asks for everything, and again after a wrong answer', async () => {
  const root = createProject();
  await converse(root, 'scaffold module', [
    ['Create one here?', 'y'],
    ['Which kind of application?'],
    ['Name of the module', 'List'],
    ['such as ListItem', 'Entry'],
    ['Fields, as name:type', 'title,done:bool'],
    ['How should it reach the database?', 'Down'],
    ['Write these changes', 'y'],
  ]);
  expect(readFile(root, 'module/ListEntry/src/Model/ListEntry.php')).toContain('public function getDone(): bool');
  expect(fs.existsSync(path.join(root, 'public/index.php'))).toBe(true);
});

test('each file that differs is shown and asked about', async () => {
  const root = createProject();
  await mustModwright(root, 'scaffold', 'module', 'Shop', '--bare', '--target', 'laminas');
  const [controller, view] = [
    'module/Shop/src/Controller/ShopController.php',
    'module/Shop/view/shop/shop/index.phtml',
  ];
  writeFiles(root, { [controller]: '<?php // my controller\n', [view]: 'my view\n' });
  const screen = await converse(root, 'scaffold module Shop --bare --yes', [
    [`Overwrite ${controller}`],
    [`Overwrite ${view}`, 'y'],
  ]);
  expect(screen).toContain('-<?php // my controller');
  expect([readFile(root, controller), readFile(root, view)]).toEqual([
    '<?php // my controller\n',
    expect.stringContaining('<h1>'),
  ]);
});

test('a factory asks for what it cannot infer', async () => {
  const root = createProject();
  await mustModwright(root, 'scaffold', 'app', '.', '--target', 'laminas');
  writeFiles(root, {
    'module/Application/src/Mailer.php':
      '<?php namespace Application; class Mailer { function __construct(string $from) {} }',
  });
  await converse(root, 'scaffold factory Mailer --yes', [['string $from', 'config:mail.from']]);
  expect(readFile(root, 'module/Application/src/MailerFactory.php')).toContain("['mail']['from']");
});

test('a password is asked for and not shown', async () => {
  const root = createProject();
  await mustModwright(root, 'scaffold', 'app', '.', '--target', 'laminas');
  const screen = await converse(root, 'scaffold config db', [
    ['Which database?', 'Down'],
    ['Host'],
    ['Port'],
    ['? Database'],
    ['User'],
    ['Password', 'hunter2'],
    ['Write these changes', 'y'],
  ]);
  expect(screen).not.toContain('hunter2');
  expect(readFile(root, 'config/autoload/db.local.php')).toMatch(/mysql:host=127\.0\.0\.1;port=3306[^]*'hunter2'/);
});
