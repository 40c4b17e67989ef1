import { describe, expect, it } from 'vitest';
import { chooseLanguage } from '../../src/migrate/language.js';
import { planMigration } from '../../src/migrate/plan.js';
import { createProject } from '../support/project.js';

const PHP = '<?php class Acme_Db {}\n';
const SCRIPT = 'export class Shop_Cart {}\n';

describe('language detection', () => {
  it.each([
    ['PHP alone', { 'lib/Db.php': PHP }, 'php', false],
    ['scripts alone', { 'src/cart.ts': SCRIPT }, 'js', false],
    ['both', { 'lib/Db.php': PHP, 'js/cart.js': SCRIPT }, 'php', true],
    ['PHP with ordinary scripts', { 'lib/Db.php': PHP, 'js/a.js': 'const MAX_SIZE = 1;' }, 'php', false],
    ['PHP in an .inc file', { 'db.inc': PHP, 'js/a.js': 'function UI_Menu() {}' }, 'php', true],
    ['PHP in dependencies only', { 'node_modules/a/a.php': PHP, 'vendor/b.php': PHP, 'a.js': SCRIPT }, 'js', false],
    ['nothing', {}, 'php', false],
  ])('%s', (_, files, language, hasNote) => {
    const chosen = chooseLanguage({ folder: createProject(files) });
    expect([chosen.language, chosen.notes.length > 0]).toEqual([language, hasNote]);
  });

  it('points a run in one language to the other', async () => {
    const options = { folder: createProject({ 'Db.php': PHP, 'cart.js': SCRIPT }), prefixes: [], exclude: [] };
    expect((await planMigration(options)).notes.join()).toContain('--language js');
    expect((await planMigration({ ...options, language: 'js' })).notes.join()).toContain('--language php');
  });

  it.each([{ php: '8.1' }, { stored: ['A_*'] }, { aliasOnly: true }, { deprecations: true }])(
    'refuses %o for scripts',
    async (flags) => {
      const folder = createProject({ 'cart.js': SCRIPT });
      await expect(planMigration({ folder, prefixes: [], exclude: [], ...flags })).rejects.toMatchObject({
        exitCode: 2,
        message: expect.stringContaining('applies to PHP'),
      });
    },
  );
});
