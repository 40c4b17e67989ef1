import fs from 'node:fs';
import path from 'node:path';
import { type Files, writeFiles } from '../support/project.js';

/** Files to write, and with null to delete. */
export type Edits = Record<string, string | null>;

/** A project with one fault. Its `public/index.php` prints `ok` once that is mended. */
export interface BrokenProject {
  title: string;
  /** `severity code file:line`. */
  finding: string;
  files: Files;
  /** What changes after Composer has generated its autoloader, and the application has run once. */
  later?: Edits;
  dumpFlags?: string[];
  /** What PHP prints before. */
  failure: RegExp;
  /** The fix, where `--fix` has none. */
  byHand?: Edits;
  /** A part of the advice. */
  advice?: string;
  /** Whether only the installed packages show the fault. */
  needsPackages?: boolean;
}

export function applyEdits(root: string, edits: Edits = {}) {
  for (const [file, text] of Object.entries(edits)) {
    if (text === null) fs.rmSync(path.join(root, file), { force: true });
    else writeFiles(root, { [file]: text });
  }
}

export const php = (...lines: string[]) => `<?php\n\n${lines.join('\n')}\n`;
export const composerJson = (autoload: object, more: object = {}) => JSON.stringify({ autoload, ...more }, null, 4);

const APP = { 'composer.json': composerJson({ 'psr-4': { 'App\\': 'src/' } }) };
const index = (...lines: string[]) => ({
  'public/index.php': php("require __DIR__ . '/../vendor/autoload.php';", ...lines),
});
const greeter = (namespace: string, name = 'Greeter', body = "return 'ok';") =>
  php(namespace && `namespace ${namespace};`, `class ${name}`, `{ public static function hi() { ${body} } }`);
const NOT_FOUND = /Class ".*" not found/;

export const BROKEN_PROJECTS: BrokenProject[] = [
  {
    title: 'a namespace that does not match its folder',
    finding: 'error namespace-mismatch src/Service/Greeter.php:4',
    files: {
      ...APP,
      ...index('echo App\\Service\\Greeter::hi();'),
      'src/Service/Greeter.php': greeter('App\\Services'),
    },
    failure: NOT_FOUND,
    advice: 'namespace App\\Service;',
  },
  {
    title: 'a file in the wrong folder for the name that all code uses',
    finding: 'error namespace-mismatch src/Greeter.php:4',
    files: { ...APP, ...index('echo App\\Service\\Greeter::hi();'), 'src/Greeter.php': greeter('App\\Service') },
    failure: NOT_FOUND,
    advice: 'Move the file to src/Service/Greeter.php',
  },
  {
    title: 'a missing namespace statement',
    finding: 'error namespace-mismatch src/Greeter.php:4',
    files: { ...APP, ...index('echo App\\Greeter::hi();'), 'src/Greeter.php': greeter('') },
    failure: NOT_FOUND,
  },
  {
    title: 'a wrong namespace that other names in the file depend on',
    finding: 'error namespace-mismatch src/Service/Greeter.php:4',
    files: {
      ...APP,
      ...index('echo App\\Service\\Greeter::hi();'),
      'src/Text.php': greeter('App', 'Text'),
      'src/Service/Greeter.php': greeter('App', 'Greeter', 'return Text::hi();'),
    },
    failure: NOT_FOUND,
    byHand: { 'src/Service/Greeter.php': greeter('App\\Service', 'Greeter', 'return \\App\\Text::hi();') },
  },
  {
    title: "a namespace that repeats the class's name",
    finding: 'error namespace-repeats-class src/Greeter.php:4',
    files: { ...APP, ...index('use App\\Greeter;', 'echo Greeter::hi();'), 'src/Greeter.php': greeter('App\\Greeter') },
    failure: NOT_FOUND,
  },
  {
    title: 'a file name in other letter case',
    finding: 'error letter-case src/greeter.php:4',
    files: { ...APP, ...index('echo App\\Greeter::hi();'), 'src/greeter.php': greeter('App') },
    failure: NOT_FOUND,
  },
  {
    title: 'a folder in other letter case',
    finding: 'error letter-case src/service/Greeter.php:4',
    files: {
      ...APP,
      ...index('echo App\\Service\\Greeter::hi();'),
      'src/service/Greeter.php': greeter('App\\Service', 'Greeter', "return file_get_contents(__DIR__ . '/ok.txt');"),
      'src/service/Other.php': greeter('App\\Service', 'Other'),
      'src/service/ok.txt': 'ok',
    },
    failure: NOT_FOUND,
    advice: 'Rename src/service to src/Service',
  },
  {
    title: 'two folders and the file in other letter case',
    finding: 'error letter-case src/service/text/greeter.php:4',
    files: {
      ...APP,
      ...index('echo App\\Service\\Text\\Greeter::hi();'),
      'src/service/text/greeter.php': greeter('App\\Service\\Text'),
    },
    failure: NOT_FOUND,
  },
  {
    title: 'a class of the project that lacks its namespace, and so looks global',
    finding: 'error namespace-mismatch src/Text.php:4',
    files: {
      ...APP,
      ...index('echo App\\Greeter::hi();'),
      'src/Text.php': greeter('', 'Text'),
      'src/Greeter.php': greeter('App', 'Greeter', 'return Text::hi();'),
    },
    failure: NOT_FOUND,
  },
  {
    title: 'an import in other letter case',
    finding: 'error letter-case public/index.php:5',
    files: {
      ...APP,
      ...index('use App\\service\\greeter;', 'echo greeter::hi();'),
      'src/Service/Greeter.php': greeter('App\\Service'),
    },
    failure: NOT_FOUND,
  },
  {
    title: 'a required path in other letter case',
    finding: 'error letter-case public/index.php:3',
    files: { 'public/index.php': php("require __DIR__ . '/../Lib/OK.php';"), 'lib/ok.php': php("echo 'ok';") },
    failure: /Failed opening required/,
  },
  {
    title: 'a "" prefix that was taken to mean any namespace',
    finding: 'error psr4-fallback src/Service/Greeter.php:4',
    files: {
      'composer.json': composerJson({ 'psr-4': { '': 'src/' } }),
      ...index('echo App\\Service\\Greeter::hi();'),
      'src/Service/Greeter.php': greeter('App\\Service'),
    },
    failure: NOT_FOUND,
    advice: '"App\\\\": "src/"',
  },
  {
    title: 'a built-in class without a backslash',
    finding: 'error unqualified-global-class src/Greeter.php:5',
    files: {
      ...APP,
      ...index('echo App\\Greeter::hi();'),
      'src/Greeter.php': greeter('App', 'Greeter', "return (new ArrayObject(['ok']))[0];"),
    },
    failure: /Class "App\\ArrayObject" not found/,
  },
  {
    title: 'a catch that never matches',
    finding: 'error unqualified-global-class src/Greeter.php:5',
    files: {
      ...APP,
      ...index('echo App\\Greeter::hi();'),
      'src/Greeter.php': greeter(
        'App',
        'Greeter',
        "try { throw new \\LogicException(); } catch (Exception $e) { return 'ok'; }",
      ),
    },
    failure: /Uncaught LogicException/,
  },
  {
    title: 'a full name without its leading backslash',
    finding: 'error unqualified-global-class src/Greeter.php:5',
    files: {
      ...APP,
      ...index('echo App\\Greeter::hi();'),
      'src/Text.php': greeter('App', 'Text'),
      'src/Greeter.php': greeter('App', 'Greeter', 'return App\\Text::hi();'),
    },
    failure: /Class "App\\App\\Text" not found/,
  },
  {
    title: 'a use that names nothing',
    finding: 'error unknown-class public/index.php:4',
    files: {
      ...APP,
      ...index('use App\\Servise\\Greeter;', 'echo Greeter::hi();'),
      'src/Service/Greeter.php': greeter('App\\Service'),
    },
    failure: NOT_FOUND,
    advice: 'Did you mean App\\Service\\Greeter?',
    byHand: index('use App\\Service\\Greeter;', 'echo Greeter::hi();'),
  },
  {
    title: 'a ::class that names nothing',
    finding: 'error unknown-class public/index.php:4',
    files: {
      ...APP,
      ...index('$class = App\\Greter::class;', 'echo $class::hi();'),
      'src/Greeter.php': greeter('App'),
    },
    failure: NOT_FOUND,
    advice: 'Did you mean App\\Greeter?',
    byHand: index('$class = App\\Greeter::class;', 'echo $class::hi();'),
  },
  {
    title: 'a use below the code that needs it',
    finding: 'error late-import public/index.php:4',
    files: { ...APP, ...index('echo Greeter::hi();', 'use App\\Greeter;'), 'src/Greeter.php': greeter('App') },
    failure: /Class "Greeter" not found/,
  },
  {
    title: 'two files with one class, both required',
    finding: 'error duplicate-class lib/b.php:4',
    files: {
      'public/index.php': php(
        "require_once __DIR__ . '/../lib/a.php';",
        "require_once __DIR__ . '/../lib/b.php';",
        'echo Greeter::hi();',
      ),
      'lib/a.php': greeter(''),
      'lib/b.php': greeter(''),
    },
    failure: /Cannot (re)?declare class Greeter/,
    byHand: { 'lib/b.php': greeter('', 'Other') },
  },
  {
    title: 'an old copy in the class map',
    finding: 'error duplicate-class lib/Greeter.php:4',
    files: {
      'composer.json': composerJson({ classmap: ['backup/', 'lib/'] }),
      ...index('echo Greeter::hi();'),
      'backup/Greeter.php': php('class Greeter {}'),
      'lib/Greeter.php': greeter(''),
    },
    failure: /undefined method Greeter::hi/,
    byHand: { 'backup/Greeter.php': null, 'composer.json': composerJson({ classmap: ['lib/'] }) },
  },
  {
    title: 'a class whose file has another name',
    finding: 'error unreachable-class src/CGreeter.php:4',
    files: { ...APP, ...index('echo App\\Greeter::hi();'), 'src/CGreeter.php': greeter('App') },
    failure: NOT_FOUND,
  },
  {
    title: 'a folder without a rule',
    finding: 'error unreachable-class lib/Text/Greeter.php:4',
    files: { ...APP, ...index('echo Lib\\Text\\Greeter::hi();'), 'lib/Text/Greeter.php': greeter('Lib\\Text') },
    failure: NOT_FOUND,
    advice: '"Lib\\\\": "lib/" to autoload.psr-4',
  },
  {
    title: "a second class in another's file",
    finding: 'error unreachable-class src/Text.php:5',
    files: {
      ...APP,
      ...index('echo App\\Greeter::hi();'),
      'src/Text.php': php('namespace App;', 'class Text {}', "class Greeter { static function hi() { return 'ok'; } }"),
    },
    failure: NOT_FOUND,
  },
  {
    title: 'a script that loads no autoloader',
    finding: 'error no-autoloader public/index.php:7',
    files: {
      ...APP,
      'public/index.php': php('declare(strict_types=1);', '', 'use App\\Greeter;', '', 'echo Greeter::hi();'),
      'src/Greeter.php': greeter('App'),
    },
    failure: NOT_FOUND,
  },
  {
    title: 'a ../ path in an included file',
    finding: 'error relative-include lib/db/connect.php:3',
    files: {
      'public/index.php': php("require __DIR__ . '/../lib/db/connect.php';"),
      'lib/db/connect.php': php("require_once '../settings.php';"),
      'lib/settings.php': php("echo 'ok';"),
    },
    failure: /Failed opening required/,
    advice: "__DIR__ . '/../settings.php'",
  },
  {
    title: 'a path from the root in a script below it',
    finding: 'error relative-include public/index.php:3',
    files: { ...APP, 'public/index.php': php("require 'lib/ok.php';"), 'lib/ok.php': php("echo 'ok';") },
    failure: /Failed opening required/,
  },
  {
    title: 'a path from the root, where only another script changes to it',
    finding: 'error relative-include public/index.php:3',
    files: {
      'public/index.php': php("require 'lib/ok.php';"),
      'bin/job.php': php('chdir(dirname(__DIR__));', "require 'lib/ok.php';"),
      'lib/ok.php': php("echo 'ok';"),
    },
    failure: /Failed opening required/,
  },
  {
    title: 'a class map that points at a moved file',
    finding: 'error stale-class-map lib/autoload_classmap.php:4',
    files: {
      'public/index.php': php(
        "$map = require __DIR__ . '/../lib/autoload_classmap.php';",
        'spl_autoload_register(function ($class) use ($map) { require $map[$class]; });',
        'echo Greeter::hi();',
      ),
      'lib/autoload_classmap.php': php('return array(', "    'Greeter' => __DIR__ . '/Greeter.php',", ');'),
      'lib/text/greeter.class.php': greeter(''),
    },
    failure: /Failed opening required/,
  },
  {
    title: 'a rule that Composer has not seen yet',
    finding: 'error stale-autoloader composer.json:4',
    files: { 'composer.json': '{}', ...index('echo App\\Greeter::hi();'), 'src/Greeter.php': greeter('App') },
    later: APP,
    failure: NOT_FOUND,
    byHand: {},
  },
  {
    title: 'a class that an authoritative class map has not seen yet',
    finding: 'error stale-autoloader composer.json:2',
    files: { ...APP, ...index('echo App\\Greeter::hi();'), 'src/Text.php': greeter('App', 'Text') },
    dumpFlags: ['--classmap-authoritative'],
    later: { 'src/Greeter.php': greeter('App') },
    failure: NOT_FOUND,
    advice: '--classmap-authoritative',
    byHand: {},
  },
];
